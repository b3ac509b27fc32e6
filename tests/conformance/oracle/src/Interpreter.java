import java.util.*;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.*;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;

/** Replays a program on a real StreamsBuilder. */
@SuppressWarnings({"rawtypes", "unchecked"})
final class Interpreter extends Evaluator {
    private static final Serde<String> TEXT = Serdes.String();
    private final StreamsBuilder builder;
    private final Edit edit;

    private Interpreter(StreamsBuilder builder, Edit edit) {
        this.builder = builder;
        this.edit = edit;
    }

    static void replay(Syntax.Program program, StreamsBuilder builder, Edit edit) {
        edit.prepare(builder);
        new Interpreter(builder, edit).run(program);
    }

    @Override
    Object constant(String name) {
        if (name.equals("OnWindowClose")) return EmitStrategy.onWindowClose();
        return name.equals("OnWindowUpdate") ? EmitStrategy.onWindowUpdate() : null;
    }

    @Override
    Object option(String kind, String first, Map<String, Object> options) {
        return Options.build(kind, first, options);
    }

    @Override
    Object source(String name, List<Object> args) {
        if (!name.endsWith("_store")) return Overloads.call(builder, name, args);
        Materialized options = Options.takeMaterialized(args);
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
            builder.addStateStore(Options.configure(stores, options));
        }
        return stores;
    }

    @Override
    Object operator(Object receiver, String name, List<Object> args) {
        args.replaceAll(arg -> edit.input(edit.naming(receiver, name, arg)));
        return Overloads.call(edit.input(receiver), name, args);
    }
}
