import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.kafka.streams.kstream.*;
import org.apache.kafka.streams.kstream.internals.NamedInternal;
import org.apache.kafka.streams.processor.StreamPartitioner;
import org.apache.kafka.streams.processor.TimestampExtractor;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;

/** Turns a naming class or a window, such as `Materialized("x").logging(false)`, into Kafka's object. */
@SuppressWarnings({"rawtypes", "unchecked"})
final class Options {
    /** What a branch is called; the interpreter makes the real `Branched`. */
    record BranchName(String name) {}

    /** The options are the chained calls: a method's name to its argument, or to true where it has none. */
    static Object build(String kind, String first, Map<String, Object> options) {
        Duration grace = duration(options.getOrDefault("grace", "0s"));
        TimestampExtractor extractor = has(options, "timestamp") ? (record, time) -> time : null;
        StreamPartitioner partitioner = has(options, "partitioner") ? (topic, key, value, count) -> Optional.empty() : null;
        return switch (kind) {
            case "Named" -> first == null ? NamedInternal.empty() : Named.as(first);
            case "Consumed" -> Consumed.as(first).withTimestampExtractor(extractor);
            case "Produced" -> Produced.as(first).withStreamPartitioner(partitioner);
            case "Grouped" -> Grouped.as(first);
            case "TableJoined" -> TableJoined.as(first);
            case "Branched" -> new BranchName(first);
            case "Printed" -> Printed.toSysOut().withName(first);
            case "Pattern" -> Pattern.compile(first);
            case "Joined" -> options.containsKey("grace") ? Joined.as(first).withGracePeriod(grace) : Joined.as(first);
            case "Repartitioned" -> (options.get("partitions") instanceof Integer n
                ? Repartitioned.as(first).withNumberOfPartitions(n) : Repartitioned.as(first)).withStreamPartitioner(partitioner);
            case "StreamJoined" -> streamJoined(first, options);
            case "Materialized" -> materialized(first, options);
            case "Suppressed" -> suppressed(first, options);
            case "TimeWindows" -> TimeWindows.ofSizeAndGrace(duration(first), grace)
                .advanceBy(duration(options.getOrDefault("advance", first)));
            case "SlidingWindows" -> SlidingWindows.ofTimeDifferenceAndGrace(duration(first), grace);
            case "SessionWindows" -> SessionWindows.ofInactivityGapAndGrace(duration(first), grace);
            case "JoinWindows" -> JoinWindows.ofTimeDifferenceAndGrace(duration(first), grace)
                .before(duration(options.getOrDefault("before", first)))
                .after(duration(options.getOrDefault("after", first)));
            default -> throw new Overloads.Missing("no naming class or window called " + kind);
        };
    }

    /** Whether there is this option, or a longer form of it. */
    private static boolean has(Map<String, Object> options, String option) {
        return options.keySet().stream().anyMatch(name -> name.startsWith(option));
    }

    /** Takes the `Materialized` of a declared store out of its arguments. Without one, the store has no cache. */
    static Materialized takeMaterialized(List<Object> args) {
        Object options = args.stream().filter(Materialized.class::isInstance).findFirst().orElse(null);
        return args.remove(options) ? (Materialized) options : Materialized.with(null, null).withCachingDisabled();
    }

    static StoreBuilder configure(StoreBuilder store, Materialized options) {
        if ((Boolean) Fields.read(Materialized.class, options, "cachingEnabled")) store.withCachingEnabled();
        return (Boolean) Fields.read(Materialized.class, options, "loggingEnabled")
            ? store.withLoggingEnabled((Map) Fields.read(Materialized.class, options, "topicConfig"))
            : store.withLoggingDisabled();
    }

    static boolean isNamingClass(Class<?> type) {
        return List.of(Named.class, Consumed.class, Produced.class, Grouped.class, TableJoined.class, Joined.class,
            Printed.class, Repartitioned.class, StreamJoined.class, Materialized.class).contains(type);
    }

    static String nameOf(Named named) {
        return (String) Fields.read(Named.class, named, "name");
    }

    static Duration duration(Object text) {
        String[] parts = ((String) text).split("(?<=\\d)(?=\\D)");
        long unit = Map.of("ms", 1L, "s", 1_000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L).get(parts[1]);
        return Duration.ofMillis(Long.parseLong(parts[0]) * unit);
    }

    private static StreamJoined streamJoined(String name, Map<String, Object> options) {
        StreamJoined joined = StreamJoined.as((String) options.get("store_name")).withName(name);
        if (options.get("changelog_setting") instanceof Map settings) joined = joined.withLoggingEnabled(settings);
        return Boolean.FALSE.equals(options.get("logging")) ? joined.withLoggingDisabled() : joined;
    }

    private static Materialized materialized(String name, Map<String, Object> options) {
        Materialized m;
        if (options.containsKey("versioned")) {
            m = Materialized.as(Stores.persistentVersionedKeyValueStore(name, duration(options.get("versioned"))));
        } else {
            m = name == null ? Materialized.with(null, null) : Materialized.as(name);
        }
        if (options.containsKey("in_memory")) m.withStoreType(Materialized.StoreType.IN_MEMORY);
        if (options.containsKey("retention")) m.withRetention(duration(options.get("retention")));
        if (options.get("changelog_setting") instanceof Map settings) m.withLoggingEnabled(settings);
        if (Boolean.FALSE.equals(options.get("logging"))) m.withLoggingDisabled();
        if (Boolean.FALSE.equals(options.get("caching"))) m.withCachingDisabled();
        return m;
    }

    private static Suppressed suppressed(String name, Map<String, Object> options) {
        Suppressed.StrictBufferConfig buffer = Suppressed.BufferConfig.unbounded();
        if (options.get("changelog_setting") instanceof Map settings) buffer = buffer.withLoggingEnabled(settings);
        if (Boolean.FALSE.equals(options.get("logging"))) buffer = buffer.withLoggingDisabled();
        Suppressed suppressed = options.containsKey("until_window_closes")
            ? Suppressed.untilWindowCloses(buffer)
            : Suppressed.untilTimeLimit(duration(options.get("until_time_limit")), buffer);
        return name == null ? suppressed : suppressed.withName(name);
    }
}
