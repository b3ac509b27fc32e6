import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the closure-free subset of the DSL: `const NAME: Description = { ... };` items. */
final class Syntax {
    sealed interface Expr permits Literal, Variable, Array, Call {}
    record Literal(Object value) implements Expr {}
    record Variable(String name) implements Expr {}
    record Array(List<Expr> items) implements Expr {}
    /** The receiver is null for a free function or a naming class. */
    record Call(Expr receiver, String name, List<Expr> args) implements Expr {}
    record Statement(List<String> bindings, boolean destructures, Expr value) {}
    /** Each attribute is the list of its tokens. */
    record Program(String name, List<List<String>> attributes, List<Statement> statements, List<String> tokens) {}

    /** Stands for `_`, a function that the description leaves out. */
    static final Object HOLE = new Object();

    private static final Pattern TOKEN = Pattern.compile("//[^\n]*|\"(?:[^\"\\\\]|\\\\.)*\"|\\w+|\\S");
    private final List<String> tokens = new ArrayList<>();
    private int at;

    private Syntax(String source) {
        for (Matcher m = TOKEN.matcher(source); m.find(); ) {
            if (!m.group().startsWith("//")) tokens.add(m.group());
        }
    }

    static List<Program> parse(String source) {
        Syntax s = new Syntax(source);
        List<Program> programs = new ArrayList<>();
        List<List<String>> attributes = new ArrayList<>();
        while (s.at < s.tokens.size()) {
            if (s.eat("#")) {
                attributes.add(s.until("]"));
            } else if (s.eat("const")) {
                programs.add(s.program(attributes));
                attributes = new ArrayList<>();
            } else {
                s.at++;
            }
        }
        return programs;
    }

    private Program program(List<List<String>> attributes) {
        String name = until("{").get(0);
        int start = at;
        List<Statement> statements = new ArrayList<>();
        while (!eat("}")) {
            while (eat("#")) until("]");
            List<String> pattern = eat("let") ? until("=") : List.of();
            List<String> bindings = pattern.stream().filter(t -> t.matches("\\w+")).toList();
            statements.add(new Statement(bindings, pattern.contains("["), expr()));
            if (!eat(";")) throw new IllegalArgumentException(name + ": expected `;`, found " + tokens.get(at));
        }
        return new Program(name, attributes, statements, tokens.subList(start, at));
    }

    private Expr expr() {
        Expr value = atom();
        while (eat(".")) {
            String method = tokens.get(at++);
            until("(");
            value = new Call(value, method, list(")"));
        }
        return value;
    }

    private Expr atom() {
        String t = tokens.get(at++);
        if (t.equals("[")) return new Array(list("]"));
        if (t.equals("_")) return new Literal(HOLE);
        if (t.equals("true") || t.equals("false")) return new Literal(Boolean.valueOf(t));
        if (t.matches("\\d+")) return new Literal(Integer.valueOf(t));
        if (t.startsWith("\"")) return new Literal(t.substring(1, t.length() - 1).replaceAll("\\\\(.)", "$1"));
        return eat("(") ? new Call(null, t, list(")")) : new Variable(t);
    }

    private List<Expr> list(String close) {
        List<Expr> items = new ArrayList<>();
        while (!eat(close)) {
            items.add(expr());
            eat(",");
        }
        return items;
    }

    private List<String> until(String end) {
        int start = at;
        while (!eat(end)) at++;
        return tokens.subList(start, at - 1);
    }

    private boolean eat(String token) {
        boolean found = tokens.get(at).equals(token);
        if (found) at++;
        return found;
    }
}
