//! Whatever Rust a closure holds, it reaches the expansion as it was written.

use fastrand::Rng;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;
use topo_planner::analysis::analyze;

/// Each `E` is another expression, and each `T` a type. Most have a `,`, a `|` or a `<` outside of any brackets.
const EXPRESSIONS: &str = r##"
    v ; r#type ; 1_u8 ; 'x' ; '|' ; r#"a, "b" | c"# ; t.0.1 ; -1.5e3 ; <T as Default>::default() ; HashMap::<T, T>::new()
    ; E | E ; E || E ; (E < E) ; E << E ; (E >= E) ; E & &E ; !E ; *E ; (E..=E) ; (E)? ; (E).get::<T, T>(E, E) ; v[E]
    ; (v as T) ; v as *const Result<T, T> as usize ; (E, E) ; [E, E] ; Pair::<T, T> { a: E, b: E }.a ; &raw const v
    ; match (E) { A | B if (E) => (E), _ => (E) } ; if let Some(A | B) = (E) { E } else { E } ; unsafe { E } ; const { E }
    ; 'outer: loop { break 'outer E } ; f(|a, (b, c): T| E) ; (|| -> T { E })() ; vec![E, E] ; m!(a => |, <, b)
"##;
const TYPES: &str = "u8 ; () ; Map<T, T> ; &'static T ; (fn(T, T) -> T) ; Box<dyn Fn(T) -> T> ; <T as Add<T>>::Output ; Bits<{ 1 << 2 }, T>";

/// How each closure is written, with `E` for its body, and what generated code makes of its start.
const CLOSURES: &[(&str, &str)] = &[
    ("|v| E", "move |_, v|"),
    ("|k, v: Map<K, V>| E", ": Map<K, V> = __parameter1; let v = __parameter1;"),
    ("move |(a, b): (A, B)| E", ": (A, B) = __parameter0; let (a, b) = __parameter0;"),
    ("#[inline] |#[allow(unused)] v| E", "#[inline] move |_, #[allow(unused)] v|"),
    ("for<'a> |k: &'a K, v: V| -> Map<K, V> { E }", "for<'a> move |k: &'a K, v: V| -> Map<K, V>"),
    ("(|v| E)", "move |_, v|"),
    ("{ let n = a | b; if a || b { c() } |v| E }", "let n = a | b; if a || b { c() } move |_, v|"),
    ("{ fn f() {} match a { A | B => {} } m! { | } |k, v| E }", "m! { | } move |k, v|"),
];

fn generate(forms: &str, depth: u32, rng: &mut Rng) -> String {
    let holes =
        |form: &str| form.split(|letter: char| !letter.is_alphanumeric()).any(|word| word == "E" || word == "T");
    let forms: Vec<&str> = forms.split(" ; ").map(str::trim).filter(|form| depth > 0 || !holes(form)).collect();
    let fill = |piece: &str, rng: &mut Rng| match piece.trim_end_matches(|letter: char| !letter.is_alphanumeric()) {
        "E" => piece.replacen('E', &generate(EXPRESSIONS, depth - 1, rng), 1),
        "T" => piece.replacen('T', &generate(TYPES, depth - 1, rng), 1),
        _ => piece.to_owned(),
    };
    let pieces = forms[rng.usize(..forms.len())].split_inclusive(|letter: char| !letter.is_alphanumeric());
    pieces.map(|piece| fill(piece, rng)).collect()
}

/// The tokens, each on a line, with nothing to show how they were spaced.
fn lines(tokens: TokenStream) -> String {
    let line = |token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => lines(group.stream()),
        TokenTree::Group(group) => format!("\n{:?}{}\nend", group.delimiter(), lines(group.stream())),
        other => format!("\n{other}"),
    };
    tokens.into_iter().map(line).collect()
}

/// The expansion of `map_values` with that closure, which must leave the argument after it whole.
fn expansion(closure: &str) -> TokenStream {
    let source = format!(r#"const T: Topology = {{ stream::<K, V>("in").map_values({closure}, Named("next")); }};"#);
    let analysis = analyze(source.parse().unwrap()).consts.remove(0);
    assert!(analysis.diagnostics.is_empty(), "{closure}: {}", analysis.diagnostics[0]);
    assert_eq!(analysis.program.calls[1].arguments.name().unwrap().value, "next", "{closure}");
    super::operators(&quote!(topo), &analysis.program, analysis.plan.as_ref(), &[]).build
}

fn assert_holds(expansion: &TokenStream, wanted: &str) {
    assert!(lines(expansion.clone()).contains(&lines(wanted.parse().unwrap())), "no `{wanted}` in {expansion}");
}

#[test]
fn awkward_expressions_reach_the_expansion_unchanged() {
    let (mut rng, mut tried) = (Rng::with_seed(1), 0);
    for round in 0..1_000 {
        let (body, (written, start)) = (generate(EXPRESSIONS, 3, &mut rng), CLOSURES[round % CLOSURES.len()]);
        let closure = written.replace('E', &body);
        // A few are no Rust, as where a `match` starts a block and an operator follows it.
        if syn::parse_str::<syn::Expr>(&closure).is_ok() {
            let expansion = expansion(&closure);
            assert_holds(&expansion, start);
            assert_holds(&expansion, &body);
            assert!(syn::parse2::<syn::Expr>(expansion).is_ok(), "{closure}");
            tried += 1;
        }
    }
    assert!(tried > 800, "only {tried} closures were Rust");
}

#[test]
fn a_closure_that_is_half_typed_or_huge_is_still_fitted() {
    let (nested, chained) = (format!("{}v{}", "(".repeat(300), ")".repeat(300)), format!("v{}", " + 1".repeat(20_000)));
    for body in ["v.", "v.get::<A, B>().", "{ let n = v.; n }", &nested, &chained] {
        assert_holds(&expansion(&format!("|v| {body}")), &format!("move |_, v| {body}"));
    }
}
