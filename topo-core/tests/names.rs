//! Kafka's rules for names.

use topo_core::rules::{IllegalName, check_name, counter_in};

#[test]
fn a_name_is_refused_for_its_first_fault() {
    assert_eq!(check_name("a.b_c-1"), Ok(()));
    assert_eq!(check_name("..."), Ok(()));
    assert_eq!(check_name(""), Err(IllegalName::Empty));
    assert_eq!(check_name(".."), Err(IllegalName::Dots));
    assert_eq!(check_name("a b"), Err(IllegalName::Character(' ')));
    assert_eq!(check_name(&"a".repeat(249)), Ok(()));
    assert_eq!(check_name(&"a".repeat(250)), Err(IllegalName::TooLong));
}

#[test]
fn only_a_name_that_kafka_could_generate_holds_a_counter() {
    assert_eq!(counter_in("KSTREAM-MAP-0000000007-repartition"), Some(("KSTREAM-MAP", 7)));
    assert_eq!(counter_in("orders-0000000001-STATE-STORE-0000000012"), Some(("orders-0000000001-STATE-STORE", 12)));
    assert_eq!(counter_in("KSTREAM-BRANCH-00000000031"), Some(("KSTREAM-BRANCH", 3)));
    for own in ["orders-0000000001", "EU-1700000000", "EU-00001", "EU-0000é00001"] {
        assert_eq!(counter_in(own), None, "{own}");
    }
}
