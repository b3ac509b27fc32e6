import java.time.Duration;
import java.util.*;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.kstream.*;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.*;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.*;

/** The functions that use a context. src/cases/processors.rs has the same ones. */
final class Processors {
    static final Map<String, Object> ALL = new HashMap<>();

    static {
        ALL.put("tally", processor(context -> { }, Processors::tally));
        ALL.put("ticker", processor(Processors::schedule, Processors::tally));
        ALL.put("flaky", processor(Processors::scheduleFlaky, Processors::flaky));
        ALL.put("neighbours", processor(context -> { }, Processors::neighbours));
        ALL.put("recent", processor(context -> { }, Processors::recent));
        ALL.put("visits", processor(context -> { }, Processors::visits));
        ALL.put("mirror", processor(context -> { }, Processors::mirror));
        ALL.put("enrich", processor(context -> { }, Processors::enrich));
        ALL.put("quote", processor(context -> { }, Processors::quote));
        ALL.put("batch", (FixedKeyProcessorSupplier<String, Object, String>) Batch::new);
        ALL.put("stamp", (FixedKeyProcessorSupplier<Object, Object, String>) Stamp::new);
        ALL.put("annotate", (ValueTransformerWithKeySupplier<Object, Object, String>) Annotate::new);
        ALL.put("try_annotate", (ValueTransformerWithKeySupplier<Object, Object, String>) () -> new Annotate() {
            @Override
            public String transform(Object key, Object value) {
                return super.transform(key, Functions.checked(value, 5));
            }
        });
    }

    private static ProcessorSupplier<Object, Object, Object, Object> processor(
        Consumer<ProcessorContext<Object, Object>> start, BiConsumer<Record<Object, Object>, ProcessorContext<Object, Object>> each) {
        return () -> new ContextualProcessor<>() {
            @Override
            public void init(ProcessorContext<Object, Object> context) {
                super.init(context);
                start.accept(context);
            }

            @Override
            public void process(Record<Object, Object> record) {
                each.accept(record, context());
            }
        };
    }

    private static <K, V> List<KeyValue<K, V>> entries(KeyValueIterator<K, V> iterator) {
        try (iterator) {
            List<KeyValue<K, V>> entries = new ArrayList<>();
            iterator.forEachRemaining(entries::add);
            return entries;
        }
    }

    private static void tally(Record<Object, Object> record, ProcessorContext<Object, Object> context) {
        KeyValueStore<String, String> store = context.getStateStore("seen");
        String key = Functions.text(record.key());
        String total = Functions.tail(store.get(key) + Functions.text(record.value()));
        if (Functions.initial(record.value()) == null) store.delete(key);
        else store.put(key, total);
        RecordHeaders headers = new RecordHeaders(record.headers().toArray());
        headers.remove("gone").add("offset", Long.toString(context.recordMetadata().orElseThrow().offset()).getBytes());
        context.forward(new Record<>(key, total, record.timestamp() + 1, headers));
    }

    private static void schedule(ProcessorContext<Object, Object> context) {
        KeyValueStore<String, String> store = context.getStateStore("seen");
        context.schedule(Duration.ofMillis(25), PunctuationType.STREAM_TIME, time ->
            entries(store.range("aa", "c")).forEach(entry -> context.forward(new Record<>(entry.key, entry.value, time))));
        context.schedule(Duration.ofMillis(40), PunctuationType.WALL_CLOCK_TIME, time -> {
            for (KeyValue<String, String> entry : entries(store.all())) {
                store.delete(entry.key);
                context.forward(new Record<>(entry.key, "expired", time));
            }
        });
    }

    private static void scheduleFlaky(ProcessorContext<Object, Object> context) {
        context.schedule(Duration.ofMillis(25), PunctuationType.STREAM_TIME, time -> {
            context.forward(new Record<>("tick", Long.toString(time), time));
            Functions.checked(time, 3);
        });
    }

    private static void flaky(Record<Object, Object> record, ProcessorContext<Object, Object> context) {
        tally(record, context);
        Functions.checked(record.value(), 4);
    }

    private static void neighbours(Record<Object, Object> record, ProcessorContext<Object, Object> context) {
        KeyValueStore<String, String> store = context.getStateStore("seen");
        String key = Functions.text(record.key());
        StringBuilder found = new StringBuilder().append(context.taskId().partition());
        entries(store.reverseRange(null, key)).stream().limit(2).forEach(entry -> found.append(entry.key).append(entry.value));
        entries(store.prefixScan("a", new StringSerializer())).forEach(entry -> found.append(entry.key).append(entry.value));
        store.put(key, Functions.text(record.value()));
        context.forward(new Record<>(key, found.toString(), record.timestamp()));
    }

    private static void recent(Record<Object, Object> record, ProcessorContext<Object, Object> context) {
        WindowStore<String, String> store = context.getStateStore("recent");
        String key = Functions.text(record.key());
        long start = record.timestamp() / 5 * 5;
        store.put(key, Functions.initial(record.value()), start);
        StringBuilder found = new StringBuilder();
        entries(store.fetch(key, Math.max(0, start - 40), start + 5)).forEach(entry -> found.append(entry.key).append(entry.value));
        context.forward(record.withValue(found.toString()));
    }

    private static void visits(Record<Object, Object> record, ProcessorContext<Object, Object> context) {
        SessionStore<String, String> store = context.getStateStore("visits");
        String key = Functions.text(record.key());
        long time = record.timestamp();
        StringBuilder found = new StringBuilder();
        entries(store.findSessions(key, time - 5, time)).forEach(entry -> found.append(Functions.text(entry.key)).append(entry.value));
        store.put(new Windowed<>(key, new SessionWindow(time, time + 3)), Functions.initial(record.value()));
        context.forward(record.withValue(found.toString()));
    }

    private static void mirror(Record<Object, Object> record, ProcessorContext<Object, Object> context) {
        KeyValueStore<String, String> store = context.getStateStore("mirrored");
        if (record.key() != null) store.put((String) record.key(), record.value() == null ? null : record.value() + "!");
    }

    private static void enrich(Record<Object, Object> record, ProcessorContext<Object, Object> context) {
        KeyValueStore<String, String> store = context.getStateStore("mirrored");
        context.forward(record.withValue(store.get(Functions.text(record.key()))));
    }

    private static void quote(Record<Object, Object> record, ProcessorContext<Object, Object> context) {
        TimestampedKeyValueStore<String, String> rates = context.getStateStore("rates");
        StringBuilder all = new StringBuilder();
        entries(rates.all()).forEach(entry -> all.append(entry.key).append(entry.value.value()));
        String own = ValueAndTimestamp.getValueOrNull(rates.get(Functions.text(record.key())));
        context.forward(record.withValue(own + all));
    }

    /** Java has no public way to make a fixed key. */
    private static final class Batch extends ContextualFixedKeyProcessor<String, Object, String> {
        private KeyValueStore<String, String> store;

        @Override
        public void init(FixedKeyProcessorContext<String, String> context) {
            store = context.getStateStore("seen");
            context.schedule(Duration.ofMillis(25), PunctuationType.STREAM_TIME, time -> {
                for (KeyValue<String, String> entry : entries(store.all())) {
                    store.delete(entry.key);
                    context.forward(InternalFixedKeyRecordFactory.create(new Record<>(entry.key, entry.value, time)));
                }
            });
        }

        @Override
        public void process(FixedKeyRecord<String, Object> record) {
            if (record.key() != null) store.put(record.key(), Functions.text(record.value()));
        }
    }

    private static final class Stamp extends ContextualFixedKeyProcessor<Object, Object, String> {
        @Override
        public void process(FixedKeyRecord<Object, Object> record) {
            int headers = record.headers().toArray().length;
            context().forward(record.withValue(Functions.text(record.value()) + record.timestamp() + "/" + headers));
        }
    }

    private static class Annotate implements ValueTransformerWithKey<Object, Object, String> {
        private org.apache.kafka.streams.processor.ProcessorContext context;

        @Override
        public void init(org.apache.kafka.streams.processor.ProcessorContext context) {
            this.context = context;
        }

        @Override
        public String transform(Object key, Object value) {
            return Functions.sum(value) % 4 == 0 ? null : Functions.text(value) + context.timestamp();
        }

        @Override
        public void close() { }
    }
}
