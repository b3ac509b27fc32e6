import org.apache.kafka.streams.StreamsBuilder;

/** The least that a Java program does to learn a topology's names. */
public final class StartUp {
    public static void main(String[] arguments) {
        StreamsBuilder builder = new StreamsBuilder();
        builder.stream("in").to("out");
        System.out.println(builder.build().describe());
    }
}
