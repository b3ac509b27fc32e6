import java.util.*;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.kafka.streams.kstream.*;

/** Runs statements as Java would run them: a function as a method, a `for` as a loop, a consumer as a lambda. */
@SuppressWarnings({"rawtypes", "unchecked"})
abstract class Evaluator {
    /** With the branches that no consumer has taken. */
    private record Split(BranchedKStream brancher, List<Object> branches) {}

    private Map<String, Syntax.Lambda> functions;

    /** The value of a name that is no variable, or null. */
    abstract Object constant(String name);

    /** A naming class or a window. The options are its chained calls, with true for one that has no argument. */
    abstract Object option(String kind, String first, Map<String, Object> options);

    /** A call that starts a chain. */
    abstract Object source(String name, List<Object> args);

    abstract Object operator(Object receiver, String name, List<Object> args);

    final void run(Syntax.Program program) {
        functions = program.functions();
        run(program.statements(), new HashMap<>());
    }

    private Object run(List<Syntax.Statement> statements, Map<String, Object> variables) {
        Object value = null;
        for (Syntax.Statement statement : statements) {
            value = eval(statement.value(), variables);
            for (int i = 0; i < statement.bindings().size(); i++) {
                variables.put(statement.bindings().get(i), statement.destructures() ? ((List) value).get(i) : value);
            }
        }
        return value;
    }

    private Object apply(Syntax.Lambda lambda, List<Object> args, Map<String, Object> outer) {
        Map<String, Object> variables = new HashMap<>(outer);
        for (int i = 0; i < args.size(); i++) variables.put(lambda.parameters().get(i), args.get(i));
        return run(lambda.body(), variables);
    }

    private Object eval(Syntax.Expr expr, Map<String, Object> variables) {
        if (expr instanceof Syntax.Literal literal) return literal.value();
        if (expr instanceof Syntax.Array array) return evalAll(array.items(), variables);
        if (expr instanceof Syntax.Variable variable) {
            Object value = variables.getOrDefault(variable.name(), constant(variable.name()));
            if (value == null) throw new Overloads.Missing("no variable called " + variable.name());
            return value;
        }
        if (expr instanceof Syntax.Concat concat) {
            return evalAll(concat.parts(), variables).stream().map(String::valueOf).collect(Collectors.joining());
        }
        if (expr instanceof Syntax.Lambda lambda) {
            return (Consumer<Object>) branch -> apply(lambda, List.of(branch), variables);
        }
        if (expr instanceof Syntax.Loop loop) {
            for (Object row : (List) eval(loop.rows(), variables)) {
                apply(loop.round(), row instanceof List tuple ? tuple : List.of(row), variables);
            }
            return null;
        }
        return call((Syntax.Call) expr, variables);
    }

    private List<Object> evalAll(List<Syntax.Expr> exprs, Map<String, Object> variables) {
        List<Object> values = new ArrayList<>();
        for (Syntax.Expr expr : exprs) values.add(eval(expr, variables));
        return values;
    }

    private Object call(Syntax.Call call, Map<String, Object> variables) {
        // Java reads a setting before it builds, and here each has its default.
        if (call.name().equals("Setting")) return eval(call.args().get(1), variables);
        Syntax.Call root = call;
        while (root.receiver() instanceof Syntax.Call inner) root = inner;
        if (root.receiver() == null && Character.isUpperCase(root.name().charAt(0))) {
            return builder(call, new HashMap<>(), variables);
        }
        if (call.receiver() == null) {
            List<Object> args = evalAll(call.args(), variables);
            Syntax.Lambda function = functions.get(call.name());
            return function == null ? source(call.name(), args) : apply(function, args, Map.of());
        }
        Object receiver = eval(call.receiver(), variables);
        List<Object> args = evalAll(call.args(), variables);
        if (receiver instanceof Split split) return branch(split, call.name(), args);
        Object result = operator(receiver, call.name(), args);
        return result instanceof BranchedKStream brancher ? new Split(brancher, new ArrayList<>()) : result;
    }

    private Object builder(Syntax.Call link, Map<String, Object> options, Map<String, Object> variables) {
        Object argument = link.args().isEmpty() ? null : eval(link.args().get(0), variables);
        if (!(link.receiver() instanceof Syntax.Call inner)) return option(link.name(), (String) argument, options);
        if (link.args().size() == 2) argument = Map.of(argument, eval(link.args().get(1), variables));
        options.put(link.name(), Objects.requireNonNullElse(argument, true));
        return builder(inner, options, variables);
    }

    private static Object branch(Split split, String name, List<Object> args) {
        if (name.equals("no_default_branch")) {
            split.brancher().noDefaultBranch();
            return split.branches();
        }
        Consumer consumer = split.branches()::add;
        Predicate predicate = (k, v) -> true;
        String branchName = null;
        for (Object arg : args) {
            if (arg instanceof Consumer given) consumer = given;
            if (arg instanceof Predicate given) predicate = given;
            if (arg instanceof Options.BranchName given) branchName = given.name();
        }
        Branched branched = Branched.withConsumer(consumer, branchName);
        if (name.equals("branch")) {
            split.brancher().branch(predicate, branched);
            return split;
        }
        split.brancher().defaultBranch(branched);
        return split.branches();
    }
}
