import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import kafka.server.ControllerServer;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.tools.StorageTool;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.Utils;

/**
 * One KRaft node on loopback, with its data in the given folder. Once it serves, it writes the file `address`: its
 * listeners, with commas between them. The first is open, the second takes PLAIN or OAUTHBEARER, and the third SCRAM
 * over TLS, with the key in `server.pem`. Settings in the file `overrides` replace its own.
 */
public final class Broker {
    private static final String SETTINGS = """
        process.roles=broker,controller
        node.id=1
        listeners=PLAINTEXT://127.0.0.1:%1$d,SASL_PLAINTEXT://127.0.0.1:%4$d,SASL_SSL://127.0.0.1:%5$d,\
        CONTROLLER://127.0.0.1:%2$d
        advertised.listeners=PLAINTEXT://127.0.0.1:%1$d,SASL_PLAINTEXT://127.0.0.1:%4$d,SASL_SSL://127.0.0.1:%5$d
        listener.name.sasl_ssl.ssl.keystore.type=PEM
        listener.name.sasl_ssl.ssl.keystore.location=%3$s/server.pem
        listener.name.sasl_ssl.sasl.enabled.mechanisms=SCRAM-SHA-512
        listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config=\
        org.apache.kafka.common.security.scram.ScramLoginModule required;
        listener.name.sasl_plaintext.sasl.enabled.mechanisms=PLAIN,OAUTHBEARER
        listener.name.sasl_plaintext.oauthbearer.sasl.jaas.config=\
        org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required unsecuredLoginStringClaim_sub="broker";
        # With any limit, a session ends when its token does.
        listener.name.sasl_plaintext.oauthbearer.connections.max.reauth.ms=3600000
        listener.name.sasl_plaintext.plain.sasl.jaas.config=\
        org.apache.kafka.common.security.plain.PlainLoginModule required user_tester="hunter2" user_limited="hunter2";
        authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer
        super.users=User:ANONYMOUS;User:tester
        controller.listener.names=CONTROLLER
        listener.security.protocol.map=PLAINTEXT:PLAINTEXT,SASL_PLAINTEXT:SASL_PLAINTEXT,SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT
        controller.quorum.voters=1@127.0.0.1:%2$d
        log.dirs=%3$s/data
        auto.create.topics.enable=false
        offsets.topic.num.partitions=1
        offsets.topic.replication.factor=1
        transaction.state.log.num.partitions=1
        transaction.state.log.replication.factor=1
        transaction.state.log.min.isr=1
        transaction.abort.timed.out.transaction.cleanup.interval.ms=500
        group.initial.rebalance.delay.ms=0
        group.min.session.timeout.ms=1000
        log.cleaner.dedupe.buffer.size=16777216
        log.index.size.max.bytes=1048576
        # Some tests' timestamps are decades old, which must not expire their records.
        log.retention.check.interval.ms=86400000
        log.initial.task.delay.ms=86400000
        """;

    public static void main(String[] arguments) throws Exception {
        Path folder = Path.of(arguments[0]);
        Path file = folder.resolve("server.properties");
        boolean isRestart = Files.exists(file);
        if (!isRestart) {
            try (var clients = freePort(); var quorum = freePort(); var sasl = freePort(); var tls = freePort()) {
                Files.writeString(file, SETTINGS.formatted(
                    clients.getLocalPort(), quorum.getLocalPort(), folder, sasl.getLocalPort(), tls.getLocalPort()));
            }
            if (Files.exists(folder.resolve("overrides"))) {
                Files.write(file, Files.readAllBytes(folder.resolve("overrides")), StandardOpenOption.APPEND);
            }
            String[] format = {"format", "--cluster-id=" + new Uuid(1, 1), "--config", file.toString(),
                "--add-scram", "SCRAM-SHA-512=[name=tester,password=hunter2]"};
            StorageTool.execute(format, System.out);
        }
        var settings = Utils.loadProps(file.toString());
        var server = new KafkaRaftServer(KafkaConfig.fromProps(settings), Time.SYSTEM);
        if (isRestart && !Files.exists(folder.resolve("overrides"))) {
            outwaitOldSession(server);
        }
        server.startup();
        String address = settings.getProperty("advertised.listeners").replaceAll("[A-Z_]+://", "");
        Path draft = Files.writeString(folder.resolve("address.new"), address);
        Files.move(draft, folder.resolve("address"), StandardCopyOption.ATOMIC_MOVE);
        server.awaitShutdown();
    }

    /**
     * Lets the controller fence the broker that was killed, as the other controllers of a cluster would have. Otherwise
     * the new broker starts as a leader, is fenced, and drops the transaction markers that it was sending (KAFKA-20734).
     */
    private static void outwaitOldSession(KafkaRaftServer server) throws Exception {
        var accessor = KafkaRaftServer.class.getDeclaredMethod("controller");
        accessor.setAccessible(true);
        ((scala.Option<?>) accessor.invoke(server)).foreach(found -> {
            var controller = (ControllerServer) found;
            controller.startup();
            while (controller.metadataCache().currentImage().isEmpty() || controller.metadataCache().hasAliveBroker(1)) {
                Time.SYSTEM.sleep(100);
            }
            return null;
        });
    }

    private static ServerSocket freePort() throws Exception {
        return new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"));
    }
}
