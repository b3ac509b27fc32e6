import java.time.Duration;
import java.util.Properties;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;

/**
 * Usage: Peer TOPOLOGY KEY=VALUE...
 *
 * <p>Runs one of the {@link Topologies} or a query of {@link Nexmark} on Kafka Streams until its standard input ends,
 * and prints `running` whenever all of its tasks are.
 */
public final class Peer {
    public static void main(String[] arguments) throws Exception {
        Properties settings = new Properties();
        settings.put("default.key.serde", Serdes.StringSerde.class);
        settings.put("default.value.serde", Serdes.StringSerde.class);
        for (int index = 1; index < arguments.length; index++) {
            String[] pair = arguments[index].split("=", 2);
            settings.put(pair[0], pair[1]);
        }
        String application = settings.getProperty("application.id"), name = arguments[0];
        var topology = name.matches("q\\d+") ? new Nexmark(application).build(name) : new Topologies(application).build(name);
        var streams = new KafkaStreams(topology, settings);
        streams.setStateListener((state, previous) -> {
            if (state == KafkaStreams.State.RUNNING) {
                System.out.println("running");
            } else if (state == KafkaStreams.State.ERROR) {
                Runtime.getRuntime().halt(1);
            }
        });
        streams.start();
        System.in.readAllBytes();
        var leave = CloseOptions.groupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP);
        System.exit(streams.close(leave.withTimeout(Duration.ofMinutes(1))) ? 0 : 1);
    }
}
