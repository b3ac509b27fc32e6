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
final class Replay extends Evaluator {
    private static final Serde<String> TEXT = Serdes.String();
    private final StreamsBuilder builder = new StreamsBuilder();

    /** Takes out what only Rust needs: the types of sources, and a closure that just calls a function. */
    static List<Syntax.Program> parse(String source) {
        return Syntax.parse(source.replaceAll("::<[^(]*>\\(", "(").replaceAll("\\|context\\| (\\w+)\\(context\\)", "$1"));
    }

    static String optimizations(Syntax.Program program) {
        return program.attributes().stream().filter(tokens -> tokens.contains("optimize")).findFirst()
            .map(tokens -> tokens.stream().filter(token -> token.contains("_")).collect(Collectors.joining(",")))
            .map(chosen -> chosen.isEmpty() ? "all" : chosen.replace('_', '.')).orElse("none");
    }

    static StreamsBuilder build(Syntax.Program program) {
        Replay replay = new Replay();
        replay.run(program);
        return replay.builder;
    }

    @Override
    Object constant(String name) {
        return Functions.ALL.get(name);
    }

    @Override
    Object operator(Object receiver, String name, List<Object> args) {
        return Overloads.call(receiver, name, withSerdes(receiver, name, args));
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

    @Override
    Object option(String kind, String first, Map<String, Object> options) {
        Object built = Options.build(kind, first, options);
        Object extractor = options.getOrDefault("timestamp", options.get("timestamp_with_partition_time"));
        return extractor instanceof TimestampExtractor f ? ((Consumed) built).withTimestampExtractor(f) : built;
    }

    @Override
    Object source(String name, List<Object> args) {
        if (!name.endsWith("_store")) return Overloads.call(builder, name, args);
        var options = Options.takeMaterialized(args);
        String store = (String) args.get(0);
        StoreBuilder<?> stores = switch (name) {
            case "window_store" -> Stores.windowStoreBuilder(Stores.persistentWindowStore(
                store, Options.duration(args.get(2)), Options.duration(args.get(1)), false), TEXT, TEXT);
            case "session_store" -> Stores.sessionStoreBuilder(
                Stores.persistentSessionStore(store, Options.duration(args.get(1))), TEXT, TEXT);
            default -> Stores.keyValueStoreBuilder(Stores.persistentKeyValueStore(store), TEXT, TEXT);
        };
        boolean global = name.equals("global_store");
        args.set(0, global ? stores.withLoggingDisabled() : Options.configure(stores, options));
        Overloads.call(builder, global ? "add_global_store" : "add_state_store", global ? args : List.of(stores));
        return stores;
    }
}
