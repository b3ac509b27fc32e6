//! Where a function names a variable, and which binding each name means.

use proc_macro2::{Ident, Literal, Spacing, TokenStream, TokenTree};
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{BinOp, Expr, ExprClosure, Item, Member, Stmt, Token};

use super::{Closure, format_arguments, hygiene, spelling, tail};
use crate::program::tokens::levels;

/// All the variables of one function.
#[derive(Default)]
pub struct Mentions {
    /// Those that it binds itself, in the order in which they come into scope.
    pub bindings: Vec<Binding>,
    pub all: Vec<Mention>,
}

pub struct Binding {
    pub name: Ident,
    pub is_mutable: bool,
    /// Whether it stands where a processor or a schedule gets its context.
    pub is_context: bool,
    /// As [`Mention::callbacks`].
    pub callbacks: Vec<usize>,
}

pub struct Mention {
    pub name: Ident,
    /// An index into [`Mentions::bindings`]. With none, the name means something outside the function.
    pub binding: Option<usize>,
    /// The `a` and `b` of `name.a.b`.
    pub fields: Vec<String>,
    pub role: MentionRole,
    /// A number for each closure around it that could be a schedule's or the one for records, outermost first.
    pub callbacks: Vec<usize>,
    /// For each `if` and `match` around it, a number, and the arm that it is in.
    pub arms: Vec<(usize, usize)>,
}

#[derive(Clone, PartialEq, Eq)]
pub enum MentionRole {
    Read,
    /// `&name`
    Borrowed,
    /// `name = ..`, `name += ..` or `&mut name`
    Changed,
    /// `name.method(..)`
    Receiver(String),
    /// `receiver.method(name)`
    PassedTo(Ident),
    /// `name(..)`
    Called,
    /// In a macro or in half-typed input, where it may be a pattern or a label.
    Possible,
}

impl Closure {
    pub fn mentions(&self) -> Mentions {
        let own = std::iter::successors(self.literal(), |closure| match tail(&closure.body) {
            Expr::Closure(returned) => Some(returned),
            _ => None,
        });
        let mut walk = MentionWalk { own: own.map(std::ptr::from_ref).collect(), ..MentionWalk::default() };
        match &self.parsed {
            Some(expression) => walk.visit_expr(expression),
            None => walk.unparsed(self.tokens.clone()),
        }
        walk.found
    }
}

impl Mentions {
    /// The mentions of a variable that is bound outside the function.
    pub fn of_outer<'a>(&'a self, name: &'a Ident) -> impl Iterator<Item = &'a Mention> {
        self.all.iter().filter(move |used| used.binding.is_none() && super::is_same_variable(&used.name, name))
    }
}

#[derive(Default)]
struct MentionWalk {
    found: Mentions,
    /// The spelling and the index of each binding that is in scope, outermost first.
    visible: Vec<(String, usize)>,
    callbacks: Vec<usize>,
    arms: Vec<(usize, usize)>,
    last_number: usize,
    in_macro: bool,
    /// The function's own closure, and the one that it returns. Generated code makes them `move`.
    own: Vec<*const ExprClosure>,
}

impl MentionWalk {
    fn mention(&mut self, name: &Ident, fields: Vec<String>, role: MentionRole) {
        let (text, bindings) = (spelling(name), &self.found.bindings);
        let mut namesakes = self.visible.iter().rev().filter(|(bound, _)| *bound == text).map(|(_, index)| *index);
        let binding = namesakes.find(|&index| hygiene(&bindings[index].name) == hygiene(name));
        let role = if self.in_macro && role == MentionRole::Read { MentionRole::Possible } else { role };
        let (callbacks, arms) = (self.callbacks.clone(), self.arms.clone());
        self.found.all.push(Mention { name: name.clone(), binding, fields, role, callbacks, arms });
    }

    fn bind(&mut self, name: &Ident, is_mutable: bool) {
        self.visible.push((spelling(name), self.found.bindings.len()));
        self.found.bindings.push(Binding {
            name: name.clone(),
            is_mutable,
            is_context: false,
            callbacks: self.callbacks.clone(),
        });
    }

    /// Gives `role` to the variable at the root of `name.field[index]`.
    fn place(&mut self, expression: &Expr, mut fields: Vec<String>, role: MentionRole) {
        match expression {
            Expr::Path(path) => {
                if let Some(name) = path.path.get_ident() {
                    self.mention(name, fields, role);
                }
            }
            Expr::Paren(inner) => self.place(&inner.expr, fields, role),
            Expr::Group(inner) => self.place(&inner.expr, fields, role),
            Expr::Field(field) => {
                let member = match &field.member {
                    Member::Named(name) => spelling(name),
                    Member::Unnamed(position) => position.index.to_string(),
                };
                fields.insert(0, member);
                self.place(&field.base, fields, role);
            }
            Expr::Index(element) => {
                self.place(&element.expr, Vec::new(), role);
                self.visit_expr(&element.index);
            }
            // `(a, b) = (b, a)`
            Expr::Tuple(tuple) if role == MentionRole::Changed => {
                tuple.elems.iter().for_each(|part| self.place(part, Vec::new(), MentionRole::Changed));
            }
            other => self.visit_expr(other),
        }
    }

    fn assignment(&mut self, left: &Expr, right: &Expr) {
        self.visit_expr(right);
        self.place(left, Vec::new(), MentionRole::Changed);
    }

    fn scoped(&mut self, work: impl FnOnce(&mut Self)) {
        let (visible, callbacks, arms) = (self.visible.len(), self.callbacks.len(), self.arms.len());
        work(self);
        self.visible.truncate(visible);
        self.callbacks.truncate(callbacks);
        self.arms.truncate(arms);
    }

    fn number(&mut self) -> usize {
        self.last_number += 1;
        self.last_number
    }

    fn arm(&mut self, choice: usize, arm: usize, work: impl FnOnce(&mut Self)) {
        self.scoped(|walk| {
            walk.arms.push((choice, arm));
            work(walk);
        });
    }

    fn closure(&mut self, closure: &ExprClosure, may_be_kept: bool) {
        let is_own = self.own.contains(&std::ptr::from_ref(closure));
        let is_callback = may_be_kept && closure.inputs.len() == 2;
        self.scoped(|walk| {
            if is_callback && (is_own || closure.capture.is_some()) {
                let number = walk.number();
                walk.callbacks.push(number);
            }
            let mut last = walk.found.bindings.len();
            for parameter in &closure.inputs {
                last = walk.found.bindings.len();
                walk.visit_pat(parameter);
            }
            walk.found.bindings[last..].iter_mut().for_each(|binding| binding.is_context = is_callback || is_own);
            walk.visit_expr(&closure.body);
        });
    }

    /// Takes each word for a variable, but for `.word`, `word: ..` and `word = ..`.
    fn unparsed(&mut self, tokens: TokenStream) {
        for (_, tokens) in levels(tokens) {
            let sign = |index: Option<usize>| match tokens.get(index?)? {
                TokenTree::Punct(punct) if punct.spacing() == Spacing::Alone => Some(punct.as_char()),
                _ => None,
            };
            for (index, token) in tokens.iter().enumerate() {
                let is_member = sign(index.checked_sub(1)) == Some('.') && !is_range(&tokens[..index]);
                match token {
                    TokenTree::Ident(word) if !is_member && !matches!(sign(Some(index + 1)), Some(':' | '=')) => {
                        self.mention(word, Vec::new(), MentionRole::Possible);
                    }
                    TokenTree::Literal(literal) => self.format_string(literal),
                    _ => {}
                }
            }
        }
    }

    fn format_string(&mut self, literal: &Literal) {
        for mut name in format_arguments(&literal.to_string()).filter_map(|word| syn::parse_str::<Ident>(word).ok()) {
            name.set_span(literal.span());
            self.mention(&name, Vec::new(), MentionRole::Possible);
        }
    }
}

/// Whether the tokens end in `..`.
fn is_range(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [.., TokenTree::Punct(first), _] if first.as_char() == '.')
}

fn assigns(operator: &BinOp) -> bool {
    use BinOp::*;
    matches!(operator, AddAssign(_) | SubAssign(_) | MulAssign(_) | DivAssign(_) | RemAssign(_))
        || matches!(operator, BitXorAssign(_) | BitAndAssign(_) | BitOrAssign(_) | ShlAssign(_) | ShrAssign(_))
}

impl Visit<'_> for MentionWalk {
    fn visit_expr(&mut self, expression: &Expr) {
        match expression {
            Expr::Path(_) | Expr::Field(_) => self.place(expression, Vec::new(), MentionRole::Read),
            Expr::Reference(borrow) if borrow.mutability.is_some() => {
                self.place(&borrow.expr, Vec::new(), MentionRole::Changed)
            }
            Expr::Reference(borrow) if !self.in_macro => self.place(&borrow.expr, Vec::new(), MentionRole::Borrowed),
            Expr::Assign(syn::ExprAssign { left, right, .. }) => self.assignment(left, right),
            Expr::Binary(binary) if assigns(&binary.op) => self.assignment(&binary.left, &binary.right),
            Expr::Call(call) => {
                self.place(&call.func, Vec::new(), MentionRole::Called);
                call.args.iter().for_each(|argument| self.visit_expr(argument));
            }
            Expr::MethodCall(call) => {
                self.place(&call.receiver, Vec::new(), MentionRole::Receiver(call.method.to_string()));
                let receiver = if let Expr::Path(path) = &*call.receiver { path.path.get_ident() } else { None };
                for argument in &call.args {
                    match argument {
                        Expr::Closure(closure) => {
                            self.closure(closure, call.method.to_string().starts_with("schedule"))
                        }
                        other => match receiver {
                            Some(receiver) => self.place(other, Vec::new(), MentionRole::PassedTo(receiver.clone())),
                            None => self.visit_expr(other),
                        },
                    }
                }
            }
            Expr::Closure(closure) => self.closure(closure, true),
            Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. }) if self.in_macro => {
                self.format_string(&text.token())
            }
            Expr::Verbatim(tokens) => self.unparsed(tokens.clone()),
            _ => visit::visit_expr(self, expression),
        }
    }

    fn visit_pat_ident(&mut self, binding: &syn::PatIdent) {
        self.bind(&binding.ident, binding.mutability.is_some());
        visit::visit_pat_ident(self, binding);
    }

    fn visit_block(&mut self, block: &syn::Block) {
        self.scoped(|walk| {
            for statement in &block.stmts {
                if let Stmt::Item(Item::Fn(function)) = statement {
                    walk.bind(&function.sig.ident, false);
                }
            }
            visit::visit_block(walk, block);
        });
    }

    /// Of items, only a `macro_rules!` sees the variables around it.
    fn visit_item(&mut self, item: &Item) {
        if let Item::Macro(item) = item {
            self.unparsed(item.mac.tokens.clone());
        }
    }

    fn visit_local(&mut self, local: &syn::Local) {
        local.init.iter().for_each(|init| self.visit_local_init(init));
        self.visit_pat(&local.pat);
    }

    fn visit_expr_let(&mut self, condition: &syn::ExprLet) {
        self.visit_expr(&condition.expr);
        self.visit_pat(&condition.pat);
    }

    fn visit_expr_for_loop(&mut self, each: &syn::ExprForLoop) {
        self.visit_expr(&each.expr);
        self.scoped(|walk| {
            walk.visit_pat(&each.pat);
            walk.visit_block(&each.body);
        });
    }

    fn visit_expr_while(&mut self, each: &syn::ExprWhile) {
        self.scoped(|walk| visit::visit_expr_while(walk, each));
    }

    fn visit_expr_if(&mut self, choice: &syn::ExprIf) {
        let number = self.number();
        self.scoped(|walk| {
            walk.visit_expr(&choice.cond);
            walk.arm(number, 0, |walk| walk.visit_block(&choice.then_branch));
        });
        self.arm(number, 1, |walk| choice.else_branch.iter().for_each(|(_, otherwise)| walk.visit_expr(otherwise)));
    }

    fn visit_expr_match(&mut self, choice: &syn::ExprMatch) {
        self.visit_expr(&choice.expr);
        let number = self.number();
        for (index, arm) in choice.arms.iter().enumerate() {
            self.arm(number, index, |walk| walk.visit_arm(arm));
        }
    }

    /// Most macros take expressions, some of them with a label: `format!("{n}", n = total)`.
    fn visit_macro(&mut self, call: &syn::Macro) {
        let Ok(arguments) = call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated) else {
            return self.unparsed(call.tokens.clone());
        };
        let was_in_macro = std::mem::replace(&mut self.in_macro, true);
        for argument in &arguments {
            self.visit_expr(if let Expr::Assign(labelled) = argument { &labelled.right } else { argument });
        }
        self.in_macro = was_in_macro;
    }
}
