import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.*;

/** A change to a program that touches no stateful operation, and that an explicit name must survive. */
@SuppressWarnings({"rawtypes", "unchecked"})
enum Edit {
    NONE,

    /**
     * Moves the counter as a million operators ahead of the program would, and renames each stream that a join could
     * borrow a name from. The graph keeps its shape, so the optimizer makes the same choices.
     */
    RENAME {
        @Override
        void prepare(StreamsBuilder builder) {
            Object internal = Fields.read(StreamsBuilder.class, builder, "internalStreamsBuilder");
            ((AtomicInteger) Fields.read(internal.getClass(), internal, "index")).set(1_000_000);
        }

        @Override
        Object naming(Object receiver, String operator, Object argument) {
            // The `Named` of `to_table` is the stateful operation's own: it names the repartition topic.
            if (!(receiver instanceof KStream) || operator.equals("to_table")) return argument;
            if (!(argument instanceof Named named)) return argument;
            String name = Options.nameOf(named);
            return name == null ? argument : Named.as("renamed-" + name.substring(Math.max(0, name.length() - 200)));
        }
    },

    /** Puts an operator ahead of every use of a stream or a table. */
    INSERT {
        @Override
        void prepare(StreamsBuilder builder) {
            RENAME.prepare(builder);
        }

        @Override
        Object input(Object value) {
            if (value instanceof KStream stream) return stream.peek((k, v) -> {});
            return value instanceof KTable table ? table.filter((k, v) -> true) : value;
        }
    };

    void prepare(StreamsBuilder builder) {}

    /** What an operator gets in place of a receiver or an argument. */
    Object input(Object value) {
        return value;
    }

    /** What an operator gets in place of a naming class. */
    Object naming(Object receiver, String operator, Object argument) {
        return argument;
    }
}
