"""What rust-analyzer offers and shows at the `$` of each snippet."""

import os
import unittest
from pathlib import Path

from client import Editor

SERVICE = """
pub struct Order { pub cents: i64 }
pub struct Settings { pub limit: i64 }

mod common {
    topo::fragment! {
        /// Counts the events of each key.
        pub fn counted(events: Stream, name: Name) -> Table {
            events.group_by_key().count(Materialized(name))
        }

        pub fn priced(events: Stream) -> Stream {
            events.map_values(|cents| crate::Order { cents })
        }
    }
}

topo::topology! {
    use common::{counted, priced};

    fn halves(events: Stream) -> [Stream; 2] {
        events.split().branch(|_, n| n % 2 == 0).default_branch()
    }

    fn in_memory(events: Stream) {
        events.to_table(Materialized("latest").in_memory());
    }

    pub const SERVICE: Topology<Settings> = |settings| {
        let clicks = stream::<String, i64>("clicks");
        let users = table::<String, i64>("users");
        let seen = key_value_store::<String, i64>("seen");
        clicks.process(|record, context| seen.put(context, &record.key, &1), [seen]);
        STATEMENTS
    };
}
"""

# rust-analyzer offers these on any value.
UNIVERSAL = {"into", "try_into"}
TABLE = "filter filter_not map_values transform_values to_stream join left_join outer_join suppress group_by"
MATERIALIZED = "logging changelog_setting caching retention in_memory versioned formerly migrate backfill"


def service(statements):
    return SERVICE.replace("STATEMENTS", statements)


def description(statements):
    return "topo::topology! { const T: Description = { %s }; }" % statements


def setUpModule():
    global editor
    editor = Editor(Path(os.environ["EDITOR_PACKAGE"]))
    unittest.addModuleCleanup(editor.close)


class Completion(unittest.TestCase):
    def assert_offers(self, source, wanted, unwanted=""):
        with self.subTest(next(line for line in source.splitlines() if "$" in line)):
            offered = editor.completions(source)
            self.assertLessEqual(set(wanted.split()), offered)
            self.assertEqual(set(unwanted.split()) & offered, set())
            self.assertEqual([name for name in offered if "__" in name], [])

    def test_after_a_dot_only_what_is_legal(self):
        for statements, legal in [
            ("users.$", TABLE),
            ("clicks.group_by_key().$;", "count reduce aggregate windowed_by cogroup"),
            ('clicks.group_by_key().windowed_by(TimeWindows("1h")).co$', "count reduce aggregate emit_strategy"),
            ('users.group_by(|k, v| (k.clone(), v)).$\n clicks.to("out");', "count reduce aggregate"),
            ("clicks.split().$", "branch default_branch no_default_branch"),
            ('counted(clicks, "n").$', TABLE),
            ('clicks.join(table::<String, i64>("t").$)', TABLE),
            ('clicks.to("out").$', ""),
            ('clicks.to_table(Materialized("t").$)', MATERIALIZED),
            ('clicks.group_by_key().windowed_by(TimeWindows("1h").gr$).count();', "advance grace"),
        ]:
            with self.subTest(statements):
                self.assertEqual(editor.completions(service(statements)) - UNIVERSAL, set(legal.split()))

    def test_the_operators_of_a_stream_wherever_one_is_bound(self):
        for source in [
            service("clicks.$"),
            service("clicks.filter(|_, n| n.).ma$(|n| n);"),
            service("let [even, odd] = halves(clicks); odd.$"),
            service("let [big, _] = clicks.split().branch(|_, n| *n > 9).default_branch(); big.$"),
            service("clicks.split().branch(|_, n| *n > 9, |big| { big.$ })"),
            service('for (topic, _) in [("a", 1)] { #[stable] stream::<String, i64>(topic).$ }'),
            description('stream("in").filter(_).$'),
            "fn main() { %s }" % description('stream("in").$'),
            "topo::fragment! { pub fn archive(events: Stream) { events.$ } }",
        ]:
            self.assert_offers(source, "filter map_values group_by_key to", unwanted="count to_stream stream")

    def test_sources_functions_and_variables(self):
        self.assert_offers(service("$"), "stream table counted priced halves clicks users", "Named filter")
        self.assert_offers(service("cl$\n let later = clicks;"), "clicks", unwanted="later")
        self.assert_offers(service("clicks.join(us$, |a, b| a + b)"), "users")
        self.assert_offers(service("clicks.process(|_, _| Ok(()), [se$]);"), "seen")
        self.assert_offers(description("st$"), "stream")

    def test_only_the_classes_that_the_operator_takes(self):
        self.assert_offers(service("clicks.group_by_key().count($);"), "Named Materialized Pinned", "Grouped")
        self.assert_offers(service("clicks.peek(|a, b| (), Na$)"), "Named", unwanted="Materialized")
        self.assert_offers(service("clicks.group_by_key().windowed_by($)"), "TimeWindows SessionWindows", "JoinWindows")
        self.assert_offers(description('stream("in").group_by_key().windowed_by(w).emit_strategy($)'), "OnWindowClose")

    def test_closures_have_their_types_and_no_generated_variable(self):
        self.assert_offers(service("clicks.map_values(|cents| Order { cents }).filter(|_, order| order.$)"), "cents")
        self.assert_offers(service("priced(clicks).filter(|_, order| order.$)"), "cents")
        self.assert_offers(service("clicks.filter(|_, n| *n > settings.$)"), "limit")
        self.assert_offers(service('counted(clicks, "n").to_stream().filter(|key, _| key.is_$).to("a");'), "is_empty")
        self.assert_offers(service("clicks.filter(|_, amount| am$)"), "amount settings Order", unwanted="Named")
        self.assert_offers(service("clicks.process(|record, context| { seen.all(context)?; $ }, [seen]);"), "seen")
        self.assert_offers(service("clicks.map_values(Or$)"), "Order")
        self.assert_offers(service("") + "fn main() { $ }", "SERVICE")

    def test_a_half_typed_closure_of_each_form(self):
        for statements, wanted in [
            ("clicks.map_values(|n| n.$)", "abs"),
            ("clicks.map_values(|key, n| key.$).to(topic)", "len"),
            ("clicks.map(|key, n| (key, n.$)).process(|_, _| Ok(()), [seen]);", "abs"),
            ("clicks.try_map_values(|n| Ok(n.to_string().parse::<i64>()?.$));", "abs"),
            ("clicks.join(users, |n, user| user.$).to(|_, _| TOPIC);", "abs"),
            ("clicks.group_by_key().aggregate(|| 0_i64, |key, n, sum| key.$);", "len"),
            ("clicks.process(|record, context| record.$, [seen]);", "with_value"),
            ("clicks.process(|record, context| { let count = seen.$ }, [seen]);", "get"),
            ("clicks.process(|context| { context.$; move |_, _| Ok(()) });", "schedule"),
            ('clicks.map_values(|n| n.$).to("own"); stream::<String, i64>("own").to("out");', "abs"),
            ('stream::<String, i64>("in", Consumed().timestamp(|record| record.$));', "value"),
            ('stream::<String, Or$>("in");', "Order"),
        ]:
            self.assert_offers(service(statements), wanted)


class Hover(unittest.TestCase):
    def test_each_word_shows_its_own_doc_and_nothing_generated(self):
        for statements, doc in [
            ('clicks.fil$ter(|_, n| *n > 0).to("out");', "Keeps the records for which"),
            ("users.fil$ter(|_, n| *n > 0);", "Keeps the rows for which"),
            ('clicks.jo$in(users, |a, b| a + b).to("out");', "join(table, f)  // may end in Joined, Pinned"),
            ("#[stable] clicks.group_by_key().cou$nt();", "Counts the records"),
            ("clicks.fil$ter().", "Keeps the records for which"),
            ('clicks.to_table(Materi$alized("t"));', "Names a state store"),
            ('clicks.to_table(Materialized("t").in_me$mory());', "Keeps the store in memory"),
            ('clicks.group_by_key().windowed_by(TimeWindows(Sett$ing("w", "1h"))).count();', "A duration that"),
            ('cou$nted(clicks, "n");', "Counts the events of each key."),
            ('cli$cks.to("out");', "clicks: Stream"),
            ('clicks.filter(|_, n| *$n > 0).to("out");', "n: &i64"),
        ]:
            with self.subTest(statements):
                shown = editor.hover(service(statements))
                self.assertIn(doc, shown)
                self.assertNotRegex(shown, "__|topo_runtime")
                self.assertLess(len(shown), 800, shown)


class Diagnostics(unittest.TestCase):
    def test_a_sound_block_has_none(self):
        statements = """
            let [even, _] = halves(clicks);
            in_memory(even);
            counted(even, "n").to_stream().split().branch(|_, n| *n > 9, |big| big.to("big")).no_default_branch();
            for (topic, size) in [("a", "1m"), ("b", Setting("size", "1h"))] {
                let windows = clicks.left_join(users, |n, _| *n).group_by_key().windowed_by(TimeWindows(size));
                windows.emit_strategy(OnWindowClose).reduce(i64::max, Materialized(concat!(topic, "-max")).in_memory());
            }
            clicks.to_table(Materialized("t").versioned(Setting("kept", "1d")).changelog_setting("segment.ms", "1"));
            stream::<String, i64>(["big", "bigger"], Consumed().timestamp(|record| record.value)).to("out");
        """
        self.assertEqual(editor.diagnostics(service(statements)), [])

    def test_an_error_of_the_macro_stands_at_its_word(self):
        source = description('stream("in").filtr(_);')
        [error] = editor.diagnostics(source)
        self.assertIn("did you mean `filter`?", error["message"])
        self.assertEqual(error["range"]["start"]["character"], source.index("filtr"))

    def test_a_mistake_of_the_graph_is_shown_too(self):
        [error] = editor.diagnostics(service('clicks.to("clicks");'))
        self.assertIn("circles for ever", error["message"])


if __name__ == "__main__":
    unittest.main()
