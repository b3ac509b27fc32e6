import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.*;
import java.time.Duration;
import java.util.*;
import org.apache.kafka.common.serialization.*;
import org.apache.kafka.streams.*;
import org.apache.kafka.streams.kstream.*;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;

/**
 * Usage: Speed STATE_FOLDER JOB INPUT
 *
 * <p>Runs a job of src/bin/speed on TopologyTestDriver, with stores in memory and no cache, as topo's driver has
 * them. Prints the count and size of its outputs, and the nanoseconds of its fastest round.
 */
public final class Speed {
    private static final int ROUNDS = 4;
    private static final int BATCH = 100;

    private static Topology topology(boolean counts, Properties config) {
        StreamsBuilder builder = new StreamsBuilder(new TopologyConfig(new StreamsConfig(config)));
        if (counts) {
            builder.<String, String>stream("lines")
                .flatMapValues(line -> Arrays.asList(line.toLowerCase(Locale.ROOT).split(" ")))
                .groupBy((key, word) -> word).count().toStream().to("out");
        } else {
            builder.<String, String>stream("left")
                .join(builder.<String, String>stream("right"), (left, right) -> left + "+" + right,
                    JoinWindows.ofTimeDifferenceWithNoGrace(Duration.ofSeconds(1)))
                .to("out");
        }
        return builder.build();
    }

    public static void main(String[] args) throws IOException {
        boolean counts = args[1].equals("word count");
        List<String[]> inputs = Files.readAllLines(Path.of(args[2])).stream().map(line -> line.split("\t")).toList();
        Properties config = Judge.config(args[0], false);
        config.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, "localhost:0");
        config.put(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, BuiltInDslStoreSuppliers.InMemoryDslStoreSuppliers.class);
        long outputs = 0, size = 0, fastest = Long.MAX_VALUE;
        for (int round = 0; round < ROUNDS; round++) {
            try (TopologyTestDriver driver = new TopologyTestDriver(topology(counts, config), config)) {
                Map<String, TestInputTopic<String, String>> topics = new HashMap<>();
                var out = driver.createOutputTopic("out", new StringDeserializer(), new ByteArrayDeserializer());
                outputs = size = 0;
                long start = System.nanoTime();
                for (int from = 0; from < inputs.size(); from += BATCH) {
                    for (String[] input : inputs.subList(from, Math.min(from + BATCH, inputs.size()))) {
                        topics.computeIfAbsent(input[0], name -> driver.createInputTopic(name, new StringSerializer(), new StringSerializer()))
                            .pipeInput(input[2].isEmpty() ? null : input[2], input[3], Long.parseLong(input[1]));
                    }
                    for (KeyValue<String, byte[]> output : out.readKeyValuesToList()) {
                        outputs++;
                        size += output.key.length() + (counts ? ByteBuffer.wrap(output.value).getLong() : output.value.length);
                    }
                }
                fastest = Math.min(fastest, System.nanoTime() - start);
            }
        }
        System.out.println(outputs + " " + size + " " + fastest);
    }
}
