import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.Set;
import java.util.function.BinaryOperator;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.*;
import org.apache.kafka.streams.state.SessionStore;

/** The twins of the queries in src/nexmark.rs. Their topics start with the application id and a dot. */
final class Nexmark {
    record Person(
        long id, String name, String email_address, String credit_card, String city, String state, long date_time,
        String extra) {}

    record Auction(
        long id, String item_name, String description, long initial_bid, long reserve, long date_time, long expires,
        long seller, long category, String extra) {}

    record Bid(long auction, long bidder, long price, String channel, String url, long date_time, String extra) {}

    record Offer(long price, long auction, long bidder, long time) {}

    record Heat(long bids, long auction) {}

    record Seller(String name, String city, String state, long time) {}

    record Lot(long seller, long reserve, long time) {}

    private static final Duration WINDOW = Duration.ofSeconds(10);
    private static final Set<String> LOCAL = Set.of("or", "id", "ca");
    private static final ObjectMapper MAPPER = new ObjectMapper();
    private static final Serde<String> TEXT = Serdes.String();

    private final StreamsBuilder builder = new StreamsBuilder();
    private final String application;

    Nexmark(String application) {
        this.application = application;
    }

    Topology build(String name) {
        switch (name) {
            case "q1" -> q1();
            case "q3" -> q3();
            case "q5" -> q5();
            case "q7" -> q7();
            case "q8" -> q8();
            case "q11" -> q11();
            default -> throw new IllegalArgumentException("no query is called " + name);
        }
        return builder.build();
    }

    private void q1() {
        var offers = stream("bids", Bid.class)
            .mapValues(bid -> new Offer(bid.price * 908 / 1000, bid.auction, bid.bidder, bid.date_time));
        results(offers, json(Offer.class));
    }

    private void q3() {
        var sellers = sellers()
            .filter((id, seller) -> LOCAL.contains(seller.state))
            .toTable(Materialized.with(TEXT, json(Seller.class)));
        KTable<String, String> lots = stream("auctions", Auction.class)
            .filter((id, auction) -> auction.category == 10)
            .mapValues(auction -> "" + auction.seller)
            .toTable(Materialized.with(TEXT, TEXT));
        results(lots.join(sellers, (String seller) -> seller, (lot, seller) -> seller).toStream(), json(Seller.class));
    }

    private void q5() {
        var hotter = BinaryOperator.maxBy(Comparator.comparingLong(Heat::bids).thenComparingLong(Heat::auction));
        var hottest = stream("bids", Bid.class)
            .groupByKey()
            .windowedBy(TimeWindows.ofSizeWithNoGrace(WINDOW).advanceBy(Duration.ofSeconds(2)))
            .emitStrategy(EmitStrategy.onWindowClose())
            .count()
            .toStream()
            .map((window, bids) -> KeyValue.pair(start(window), new Heat(bids, Long.parseLong(window.key()))))
            .groupByKey(Grouped.with(TEXT, json(Heat.class)))
            .reduce(hotter::apply);
        results(hottest.toStream(), json(Heat.class));
    }

    private void q7() {
        var higher = BinaryOperator.maxBy(Comparator.comparingLong(Offer::price)
            .thenComparingLong(Offer::auction)
            .thenComparingLong(Offer::bidder)
            .thenComparingLong(Offer::time));
        var highest = stream("bids", Bid.class)
            .mapValues(bid -> new Offer(bid.price, bid.auction, bid.bidder, bid.date_time))
            .groupByKey(Grouped.with(TEXT, json(Offer.class)))
            .windowedBy(TimeWindows.ofSizeWithNoGrace(WINDOW))
            .emitStrategy(EmitStrategy.onWindowClose())
            .reduce(higher::apply)
            .toStream((window, offer) -> start(window))
            .groupByKey(Grouped.with(TEXT, json(Offer.class)))
            .reduce(higher::apply);
        results(highest.toStream(), json(Offer.class));
    }

    private void q8() {
        var lots = stream("auctions", Auction.class)
            .map((id, it) -> KeyValue.pair("" + it.seller, new Lot(it.seller, it.reserve, it.date_time)));
        long size = WINDOW.toMillis();
        var pairs = sellers().join(
            lots,
            (seller, lot) -> seller.time / size == lot.time / size ? seller.name + " " + lot.reserve : null,
            JoinWindows.ofTimeDifferenceWithNoGrace(WINDOW),
            StreamJoined.with(TEXT, json(Seller.class), json(Lot.class)));
        results(pairs.filter((id, pair) -> pair != null), TEXT);
    }

    private void q11() {
        var sessions = stream("bids", Bid.class)
            .map((auction, bid) -> KeyValue.pair("" + bid.bidder, ""))
            .groupByKey(Grouped.with(TEXT, TEXT))
            .windowedBy(SessionWindows.ofInactivityGapWithNoGrace(WINDOW))
            .emitStrategy(EmitStrategy.onWindowClose())
            .count(Materialized.<String, Long, SessionStore<Bytes, byte[]>>as("sessions").withRetention(Duration.ofMinutes(5)))
            .toStream((session, bids) -> start(session) + " " + session.window().end() + " " + session.key());
        results(sessions.mapValues(bids -> "" + bids), TEXT);
    }

    private KStream<String, Seller> sellers() {
        return stream("persons", Person.class).mapValues(it -> new Seller(it.name, it.city, it.state, it.date_time));
    }

    private <V> KStream<String, V> stream(String name, Class<V> type) {
        return builder.stream(application + "." + name, Consumed.with(TEXT, json(type)));
    }

    private <V> void results(KStream<String, V> stream, Serde<V> values) {
        stream.to(application + ".results", Produced.with(TEXT, values));
    }

    private static String start(Windowed<String> key) {
        return "" + key.window().start();
    }

    private static <V> Serde<V> json(Class<V> type) {
        var reader = MAPPER.readerFor(type);
        var writer = MAPPER.writerFor(type);
        return Serdes.serdeFrom(
            (topic, value) -> value == null ? null : unchecked(() -> writer.writeValueAsBytes(value)),
            (topic, bytes) -> bytes == null ? null : unchecked(() -> reader.<V>readValue(bytes)));
    }

    private interface Conversion<T> {
        T run() throws IOException;
    }

    private static <T> T unchecked(Conversion<T> conversion) {
        try {
            return conversion.run();
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }
}
