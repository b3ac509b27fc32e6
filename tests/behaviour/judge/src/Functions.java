import java.util.*;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.kstream.*;
import org.apache.kafka.streams.processor.TimestampExtractor;
import org.apache.kafka.streams.processor.TopicNameExtractor;

/** What the names in a case stand for. src/cases/functions.rs has the same functions. */
@SuppressWarnings({"rawtypes", "unchecked"})
final class Functions {
    static final Map<String, Object> ALL = new HashMap<>(Processors.ALL);

    static String text(Object item) {
        if (!(item instanceof Windowed<?> key)) return String.valueOf(item);
        return text(key.key()) + "@" + key.window().start() + "/" + key.window().end();
    }

    static int sum(Object item) {
        return text(item).chars().sum();
    }

    static String tail(String text) {
        return text.substring(Math.max(0, text.length() - 12));
    }

    static String initial(Object value) {
        String text = text(value);
        return text.isEmpty() || text.startsWith("n") ? null : text.substring(0, 1);
    }

    private static String unlessFourth(String text) {
        return sum(text) % 4 == 0 ? null : text;
    }

    /** Throws for about one value in `period`. */
    static Object checked(Object value, int period) {
        if (sum(value) % period == 0) throw new IllegalArgumentException("refused");
        return value;
    }

    private static void define(Object function, String... names) {
        for (String name : names) ALL.put(name, function);
    }

    static {
        define(EmitStrategy.onWindowClose(), "OnWindowClose");
        define(EmitStrategy.onWindowUpdate(), "OnWindowUpdate");

        define((Predicate) (k, v) -> (sum(k) + sum(v)) % 3 != 0, "keep");
        define((Predicate) (k, v) -> sum(v) % 2 == 1, "odd");
        define((ForeachAction) (k, v) -> { }, "look", "consume");
        define((ValueMapper) v -> tail(text(v) + "'"), "mark");
        define((ValueMapper) v -> unlessFourth(text(v)), "maybe");
        define((ValueMapper) v -> text(v).chars().limit(2).mapToObj(Character::toString).toList(), "letters");
        define((KeyValueMapper) (k, v) -> initial(v), "rekey");
        define((KeyValueMapper) (k, v) -> text(k), "key_text");
        define((KeyValueMapper) (k, v) -> KeyValue.pair(initial(v), tail(text(v) + text(k))), "swap", "regroup");
        define((KeyValueMapper) (k, v) -> List.of(KeyValue.pair(initial(v), text(k)), KeyValue.pair(text(k), text(v))), "twice");
        define((java.util.function.Function) Functions::initial, "foreign");
        define((TopicNameExtractor) (k, v, context) -> "routed-" + sum(v) % 2, "route");
        define((TimestampExtractor) (record, time) -> record.timestamp() + sum(record.value()) % 9 - 4, "event_time");
        define((TimestampExtractor) (record, time) -> sum(record.value()) % 3 == 0 ? time + 1 : record.timestamp(), "own_or_next_time");

        define((Initializer) () -> "0", "zero", "some_zero");
        define((Aggregator) (k, v, total) -> tail(text(total) + "+" + text(v)), "add");
        define((Aggregator) (k, v, total) -> tail(text(total) + "-" + text(v)), "subtract");
        define((Aggregator) (k, v, total) -> unlessFourth(tail(text(total) + "+" + text(v))), "add_or_clear");
        define((Reducer) (total, v) -> tail(text(total) + "+" + text(v)), "plus");
        define((Reducer) (total, v) -> tail(text(total) + "-" + text(v)), "minus");
        define((Merger) (k, a, b) -> tail(text(a) + "&" + text(b)), "unite");

        define((ValueJoiner) (a, b) -> tail(text(a) + "|" + text(b)), "pair", "pair_left", "pair_outer");
        define((ValueJoiner) (a, b) -> unlessFourth(text(a) + "|" + text(b)), "pair_or_none");

        define((Predicate) (k, v) -> ((Predicate) ALL.get("keep")).test(k, checked(v, 7)), "try_keep", "panicky_keep");
        define((ValueMapper) v -> ((ValueMapper) ALL.get("mark")).apply(checked(v, 5)), "try_mark", "panicky_mark");
        define((KeyValueMapper) (k, v) -> ((KeyValueMapper) ALL.get("swap")).apply(k, checked(v, 4)), "try_swap");
        define((KeyValueMapper) (k, v) -> ((KeyValueMapper) ALL.get("twice")).apply(k, checked(v, 6)), "try_twice");
        define((ValueMapper) v -> ((ValueMapper) ALL.get("letters")).apply(checked(v, 7)), "try_letters");
        define((ForeachAction) (k, v) -> checked(v, 3), "try_consume");
        define((Aggregator) (k, v, total) -> ((Aggregator) ALL.get("add")).apply(k, checked(v, 4), total), "panicky_add");
        define((ValueJoiner) (a, b) -> ((ValueJoiner) ALL.get("pair")).apply(a, checked(b, 3)), "panicky_pair");
    }
}
