use topo::Json;

struct Order;

fn is_large(cents: &i64) -> bool {
    *cents > 100
}

async fn fetch(cents: i64) -> i64 {
    cents
}

topo::topology! {
    fn long(events: Stream) -> Stream {
        events.filter(|_, text| text.len() > 3)
    }

    fn archive(events: Stream) {
        events.to("archive");
    }

    const SECOND_CALL: Topology = {
        long(stream::<String, String>("a")).to("x");
        long(stream::<String, i64>("b")).to("y");
    };

    const NO_CODEC_IN_A_FUNCTION: Topology = {
        archive(stream::<String, String>("a"));
        archive(stream::<String, String>("b").map_values(|text| text.len()));
    };

    const NO_SERDE: Topology = {
        stream::<String, Json<Order>>("in").to("out");
    };

    const OPTION_IN_A_TABLE: Topology = {
        table::<String, Option<i64>>("in").to_stream().to("out");
    };

    const PATH_WITHOUT_THE_KEY: Topology = {
        stream::<String, i64>("in").filter(is_large).to("out");
    };

    const ASYNC_PATH: Topology = {
        stream::<String, i64>("in").map_values(fetch).to("out");
    };

    const NOT_DEBUG: Topology = {
        stream::<String, i64>("in").map_values(|_| Order).print();
    };
}

fn main() {}
