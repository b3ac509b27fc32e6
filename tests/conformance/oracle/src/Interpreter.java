import java.util.*;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.*;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;

/** Replays a program on a real StreamsBuilder. */
@SuppressWarnings({"rawtypes", "unchecked"})
final class Interpreter {
    private record Split(BranchedKStream brancher, List<Object> branches) {}

    private static final Serde<String> TEXT = Serdes.String();
    private final StreamsBuilder builder;
    private final Map<String, Object> variables = new HashMap<>();
    private final Edit edit;

    private Interpreter(StreamsBuilder builder, Edit edit) {
        this.builder = builder;
        this.edit = edit;
    }

    static void replay(Syntax.Program program, StreamsBuilder builder, Edit edit) {
        edit.prepare(builder);
        program.statements().forEach(new Interpreter(builder, edit)::run);
    }

    private void run(Syntax.Statement statement) {
        Object value = eval(statement.value());
        for (int i = 0; i < statement.bindings().size(); i++) {
            variables.put(statement.bindings().get(i), statement.destructures() ? ((List) value).get(i) : value);
        }
    }

    private Object eval(Syntax.Expr expr) {
        if (expr instanceof Syntax.Literal literal) return literal.value();
        if (expr instanceof Syntax.Array array) return evalAll(array.items());
        if (expr instanceof Syntax.Variable variable) {
            if (variable.name().equals("OnWindowClose")) return EmitStrategy.onWindowClose();
            if (variable.name().equals("OnWindowUpdate")) return EmitStrategy.onWindowUpdate();
            if (variables.containsKey(variable.name())) return variables.get(variable.name());
            throw new Overloads.Missing("no variable called " + variable.name());
        }
        Syntax.Call call = (Syntax.Call) expr;
        Object option = option(call);
        if (option != null) return option;
        if (call.receiver() == null) return source(call.name(), evalAll(call.args()));
        Object receiver = eval(call.receiver());
        return operator(receiver, call.name(), evalAll(call.args()));
    }

    private List<Object> evalAll(List<Syntax.Expr> exprs) {
        List<Object> values = new ArrayList<>();
        for (Syntax.Expr expr : exprs) values.add(eval(expr));
        return values;
    }

    /** Null unless the chain starts with a capitalised name, as naming classes and windows do. */
    private static Object option(Syntax.Call call) {
        List<Syntax.Call> chain = new ArrayList<>();
        Syntax.Call root = call;
        for (; root.receiver() instanceof Syntax.Call inner; root = inner) chain.add(root);
        if (root.receiver() != null || !Character.isUpperCase(root.name().charAt(0))) return null;
        Map<String, Object> options = new HashMap<>();
        for (Syntax.Call link : chain) options.put(link.name(), link.args().isEmpty() ? true : firstArgument(link));
        return Options.build(root.name(), root.args().isEmpty() ? null : (String) firstArgument(root), options);
    }

    private static Object firstArgument(Syntax.Call call) {
        return ((Syntax.Literal) call.args().get(0)).value();
    }

    private Object source(String name, List<Object> args) {
        if (!name.endsWith("_store")) return Overloads.call(builder, name, args);
        String store = (String) args.remove(0);
        StoreBuilder stores = switch (name) {
            case "window_store" -> Stores.windowStoreBuilder(Stores.inMemoryWindowStore(
                store, Options.duration(args.get(1)), Options.duration(args.get(0)), false), TEXT, TEXT);
            case "session_store" -> Stores.sessionStoreBuilder(
                Stores.inMemorySessionStore(store, Options.duration(args.get(0))), TEXT, TEXT);
            default -> Stores.keyValueStoreBuilder(Stores.inMemoryKeyValueStore(store), TEXT, TEXT);
        };
        if (name.equals("global_store")) {
            args.add(0, stores.withLoggingDisabled());
            Overloads.call(builder, "add_global_store", args);
        } else {
            builder.addStateStore(stores);
        }
        return stores;
    }

    private Object operator(Object receiver, String name, List<Object> args) {
        if (receiver instanceof Split split) return branch(split, name, args);
        args.replaceAll(arg -> edit.input(edit.naming(receiver, name, arg)));
        Object result = Overloads.call(edit.input(receiver), name, args);
        return result instanceof BranchedKStream brancher ? new Split(brancher, new ArrayList<>()) : result;
    }

    private static Object branch(Split split, String name, List<Object> args) {
        if (name.equals("no_default_branch")) {
            split.brancher().noDefaultBranch();
            return split.branches();
        }
        Branched branched = Branched.withConsumer(stream -> split.branches().add(stream));
        for (Object arg : args) {
            if (arg instanceof Options.BranchName named && named.name() != null) {
                branched = branched.withName(named.name());
            }
        }
        if (name.equals("branch")) {
            split.brancher().branch((k, v) -> true, branched);
            return split;
        }
        split.brancher().defaultBranch(branched);
        return split.branches();
    }
}
