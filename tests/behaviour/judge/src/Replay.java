import java.util.*;
import java.util.stream.Collectors;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.*;
import org.apache.kafka.streams.kstream.internals.AbstractStream;
import org.apache.kafka.streams.processor.TimestampExtractor;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;

/** Builds a case on a real StreamsBuilder. Its sources are strings, and its functions are those of Functions. */
@SuppressWarnings({"rawtypes", "unchecked"})
final class Replay {
    private record Branches(BranchedKStream<?, ?> open, List<Object> streams) {}

    private static final Serde<String> TEXT = Serdes.String();
    private final StreamsBuilder builder = new StreamsBuilder();
    private final Map<String, Object> names = new HashMap<>(Functions.ALL);

    /** Takes out what only Rust needs: the types of sources, and a closure that just calls a function. */
    static List<Syntax.Program> parse(String source) {
        return Syntax.parse(source.replaceAll("::<[^(]*>\\(", "(").replaceAll("\\|\\w+\\| (\\w+)\\(\\w+\\)", "$1"));
    }

    static String optimizations(Syntax.Program program) {
        return program.attributes().stream().filter(tokens -> tokens.contains("optimize")).findFirst()
            .map(tokens -> tokens.stream().filter(token -> token.contains("_")).collect(Collectors.joining(",")))
            .map(chosen -> chosen.isEmpty() ? "all" : chosen.replace('_', '.')).orElse("none");
    }

    static StreamsBuilder build(Syntax.Program program) {
        Replay replay = new Replay();
        for (Syntax.Statement statement : program.statements()) {
            Object result = replay.value(statement.value());
            Iterator<?> parts = (result instanceof Branches split ? split.streams() : Arrays.asList(result)).iterator();
            statement.bindings().forEach(name -> replay.names.put(name, parts.next()));
        }
        return replay.builder;
    }

    private Object value(Syntax.Expr expr) {
        if (expr instanceof Syntax.Variable name) return Objects.requireNonNull(names.get(name.name()), name.name());
        if (expr instanceof Syntax.Array array) return values(array.items());
        if (!(expr instanceof Syntax.Call call)) return ((Syntax.Literal) expr).value();
        Syntax.Call root = call;
        while (root.receiver() instanceof Syntax.Call inner) root = inner;
        if (root.receiver() == null && Character.isUpperCase(root.name().charAt(0))) return naming(call, new HashMap<>());
        if (call.receiver() == null) return start(call.name(), values(call.args()));
        Object receiver = value(call.receiver());
        if (receiver instanceof Branches split) return branch(split, call.name(), values(call.args()));
        Object result = Overloads.call(receiver, call.name(), withSerdes(receiver, call.name(), values(call.args())));
        return result instanceof BranchedKStream<?, ?> open ? new Branches(open, new ArrayList<>()) : result;
    }

    /** Gives serdes where Kafka does not infer them: for windowed keys, explicit repartitions and filtered tables. */
    private static List<Object> withSerdes(Object receiver, String name, List<Object> args) {
        if (receiver instanceof KStream && name.startsWith("group_by")) {
            if (args.stream().noneMatch(Grouped.class::isInstance)) args.add(Grouped.as(null));
            args.replaceAll(arg -> arg instanceof Grouped grouped ? grouped.withKeySerde(TEXT) : arg);
        } else if (name.equals("repartition") && args.isEmpty()) {
            args.add(Repartitioned.with(serde(receiver, "keySerde"), null));
        } else if (receiver instanceof KTable && name.startsWith("filter")) {
            args.replaceAll(arg -> arg instanceof Materialized store
                ? store.withKeySerde(serde(receiver, "keySerde")).withValueSerde(serde(receiver, "valueSerde")) : arg);
        } else if (receiver instanceof TimeWindowedCogroupedKStream || receiver instanceof SessionWindowedCogroupedKStream) {
            args.add(Materialized.with(TEXT, null));
        }
        return args;
    }

    private static Serde serde(Object stream, String field) {
        return (Serde) Fields.read(AbstractStream.class, stream, field);
    }

    private List<Object> values(List<Syntax.Expr> exprs) {
        return exprs.stream().map(this::value).collect(Collectors.toCollection(ArrayList::new));
    }

    private Object naming(Syntax.Call link, Map<String, Object> options) {
        Object argument = link.args().isEmpty() ? null : value(link.args().get(0));
        if (link.receiver() instanceof Syntax.Call inner) {
            options.put(link.name(), Objects.requireNonNullElse(argument, true));
            return naming(inner, options);
        }
        Object built = Options.build(link.name(), (String) argument, options);
        return options.get("timestamp") instanceof TimestampExtractor f ? ((Consumed) built).withTimestampExtractor(f) : built;
    }

    private Object start(String name, List<Object> args) {
        if (!name.endsWith("_store")) return Overloads.call(builder, name, args);
        String store = (String) args.get(0);
        StoreBuilder<?> stores = switch (name) {
            case "window_store" -> Stores.windowStoreBuilder(Stores.persistentWindowStore(
                store, Options.duration(args.get(2)), Options.duration(args.get(1)), false), TEXT, TEXT);
            case "session_store" -> Stores.sessionStoreBuilder(
                Stores.persistentSessionStore(store, Options.duration(args.get(1))), TEXT, TEXT);
            default -> Stores.keyValueStoreBuilder(Stores.persistentKeyValueStore(store), TEXT, TEXT);
        };
        boolean global = name.equals("global_store");
        args.set(0, global ? stores.withLoggingDisabled() : stores);
        Overloads.call(builder, global ? "add_global_store" : "add_state_store", global ? args : List.of(stores));
        return stores;
    }

    private static Branches branch(Branches split, String name, List<Object> args) {
        Branched keep = Branched.withConsumer(split.streams()::add);
        switch (name) {
            case "branch" -> split.open().branch((Predicate) args.get(0), keep);
            case "default_branch" -> split.open().defaultBranch(keep);
            default -> split.open().noDefaultBranch();
        }
        return split;
    }
}
