import java.util.*;
import org.apache.kafka.streams.*;
import org.apache.kafka.streams.processor.internals.InternalTopologyBuilder;

/** What one build of a program gives: its names, or else what Kafka throws. */
record Outcome(String describe, Set<String> stores, Set<String> topics, RuntimeException thrown) {
    static Outcome of(Syntax.Program program, String optimizations, Edit edit) {
        return build(program, new StreamsBuilder(), config(optimizations), edit);
    }

    /** Builds with Kafka's own check for names that were not given. */
    static Outcome ensuringExplicitNames(Syntax.Program program, String optimizations) {
        Properties config = config(optimizations);
        config.put("ensure.explicit.internal.resource.naming", true);
        return build(program, new StreamsBuilder(new TopologyConfig(new StreamsConfig(config))), config, Edit.NONE);
    }

    boolean built() {
        return thrown == null;
    }

    Set<String> names() {
        Set<String> names = new TreeSet<>(stores);
        names.addAll(topics);
        return names;
    }

    /** Whether both were built alike, or both refused. A message may hold an object's identity, so it is ignored. */
    boolean agreesWith(Outcome other) {
        return built() ? equals(other) : !other.built();
    }

    private static Properties config(String optimizations) {
        Properties config = new Properties();
        config.put("application.id", "app");
        config.put("bootstrap.servers", "localhost:9092"); // Required, never contacted.
        config.put("topology.optimization", optimizations);
        return config;
    }

    private static Outcome build(Syntax.Program program, StreamsBuilder builder, Properties config, Edit edit) {
        try {
            Interpreter.replay(program, builder, edit);
            Topology topology = builder.build(config);
            TopologyDescription description = topology.describe();
            return new Outcome(description.toString(), stores(description), internalTopics(topology, config), null);
        } catch (Overloads.Missing e) {
            throw e;
        } catch (RuntimeException e) {
            return new Outcome(null, null, null, e);
        }
    }

    private static Set<String> stores(TopologyDescription description) {
        Set<String> stores = new TreeSet<>();
        for (TopologyDescription.Subtopology sub : description.subtopologies()) {
            for (TopologyDescription.Node node : sub.nodes()) {
                if (node instanceof TopologyDescription.Processor processor) stores.addAll(processor.stores());
            }
        }
        description.globalStores().forEach(global -> stores.addAll(global.processor().stores()));
        return stores;
    }

    private static Set<String> internalTopics(Topology topology, Properties config) {
        var internal = (InternalTopologyBuilder) Fields.read(Topology.class, topology, "internalTopologyBuilder");
        internal.rewriteTopology(new StreamsConfig(config));
        internal.buildTopology(); // Registers the changelogs; opens no store.
        matchPatterns(internal);
        Set<String> topics = new TreeSet<>();
        for (InternalTopologyBuilder.TopicsInfo info : internal.subtopologyToTopicsInfo().values()) {
            topics.addAll(info.repartitionSourceTopics.keySet());
            info.nonSourceChangelogTopics().forEach(topic -> topics.add(topic.name()));
        }
        return topics;
    }

    /** Kafka leaves out a sub-topology until it has a source topic, so each pattern gets one, as on a cluster. */
    @SuppressWarnings("unchecked")
    private static void matchPatterns(InternalTopologyBuilder internal) {
        var patterns = (Map<String, ?>) Fields.read(InternalTopologyBuilder.class, internal, "nodeToSourcePatterns");
        var topics = (Map<String, Object>) Fields.read(InternalTopologyBuilder.class, internal, "nodeToSourceTopics");
        patterns.keySet().forEach(source -> topics.put(source, List.of("matched by " + source)));
    }
}
