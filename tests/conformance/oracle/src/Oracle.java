import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.*;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.streams.errors.TopologyException;

/** Prints what Kafka Streams makes of each program: one JSON object a line. */
public final class Oracle {
    private static final String UNOPTIMIZED = "none";
    /** Refusals meant for users of the Processor API. Through the DSL, only a fault of Kafka's leads to them. */
    private static final Pattern BROKEN_INVARIANT =
        Pattern.compile("is not added yet|with exactly one store but got 0");
    private static final Pattern UNNAMED = Pattern.compile("has not been named: (.*)");

    private final Syntax.Program program;
    private final String optimizations;

    private Oracle(Syntax.Program program) {
        this.program = program;
        this.optimizations = optimizations(program);
    }

    public static void main(String[] arguments) throws Exception {
        List<String> files = new ArrayList<>(List.of(arguments));
        boolean explicitNaming = files.remove("--explicit-naming");
        ObjectMapper json = new ObjectMapper();
        for (String file : files) {
            for (Syntax.Program program : Syntax.parse(Files.readString(Path.of(file)))) {
                System.out.println(json.writeValueAsString(new Oracle(program).report(explicitNaming)));
            }
        }
    }

    private Map<String, Object> report(boolean explicitNaming) {
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("name", program.name());
        try {
            Outcome outcome = Outcome.of(program, optimizations, Edit.NONE);
            if (varies(outcome)) {
                report.put("outcome", "varies");
            } else if (outcome.built()) {
                report.put("outcome", "built");
                report.put("describe", outcome.describe());
                report.put("stores", outcome.stores());
                report.put("topics", outcome.topics());
                report.put("unstable", unstable(outcome));
                if (explicitNaming) report.put("unnamed", unnamed());
            } else {
                report.put("outcome", crashed(outcome.thrown()) ? "crashed" : "rejected");
                report.put("error", outcome.thrown().toString().lines().findFirst().orElseThrow());
            }
        } catch (Overloads.Missing e) {
            report.put("outcome", "unsupported");
            report.put("error", e.getMessage());
        }
        return report;
    }

    /**
     * Identity hashes are drawn anew in each build. They order the merges that the optimizer visits, and break ties in
     * a crowded bucket of a hash table. A program that may depend on them is built many times, any other twice.
     */
    private boolean varies(Outcome first) {
        boolean merges = optimizations.matches("all|.*merge.*") && Collections.frequency(program.tokens(), "merge") > 1;
        Set<String> words = new HashSet<>(program.tokens());
        boolean crowded = words.size() - words.stream().map(String::hashCode).distinct().count() >= 7;
        for (int builds = merges ? 50 : crowded ? 5 : 1; builds > 0; builds--) {
            if (!first.agreesWith(Outcome.of(program, optimizations, Edit.NONE))) return true;
        }
        return false;
    }

    /** Whether Kafka failed by its own fault: it did not mean to throw, or only its optimizer did. */
    private boolean crashed(RuntimeException thrown) {
        if (!deliberate(thrown)) return true;
        return !optimizations.equals(UNOPTIMIZED) && Outcome.of(program, UNOPTIMIZED, Edit.NONE).built();
    }

    private static boolean deliberate(RuntimeException thrown) {
        boolean refusal = thrown instanceof TopologyException || thrown instanceof IllegalArgumentException
            || thrown instanceof InvalidTopicException;
        return refusal && !BROKEN_INVARIANT.matcher(thrown.toString()).find();
    }

    /**
     * The store and topic names that stateless edits take away. Operators are inserted with the optimizer off, since
     * the promise does not cover topics that it merges or splits. Null where Kafka refuses every edit.
     */
    private Set<String> unstable(Outcome outcome) {
        Outcome plain = optimizations.equals(UNOPTIMIZED) ? outcome : Outcome.of(program, UNOPTIMIZED, Edit.NONE);
        Set<String> renamed = lost(outcome, Outcome.of(program, optimizations, Edit.RENAME));
        Set<String> displaced = lost(plain, Outcome.of(program, UNOPTIMIZED, Edit.INSERT));
        if (renamed == null && displaced == null) return null;
        Set<String> unstable = outcome.names();
        unstable.removeIf(name -> !(renamed != null && renamed.contains(name))
            && !(displaced != null && displaced.contains(name)));
        return unstable;
    }

    private static Set<String> lost(Outcome before, Outcome after) {
        if (!before.built() || !after.built()) return null;
        Set<String> names = before.names();
        names.removeAll(after.names());
        return names;
    }

    /** The names that `ensure.explicit.internal.resource.naming` complains of. */
    private Set<String> unnamed() {
        Outcome outcome = Outcome.ensuringExplicitNames(program, optimizations);
        Set<String> names = new TreeSet<>();
        if (outcome.built()) return names;
        for (Matcher m = UNNAMED.matcher(outcome.thrown().toString()); m.find(); ) {
            names.addAll(List.of(m.group(1).split(", ")));
        }
        return names.isEmpty() ? null : names;
    }

    private static String optimizations(Syntax.Program program) {
        for (List<String> tokens : program.attributes()) {
            List<String> words = tokens.stream().filter(t -> t.matches("\\w+")).toList();
            if (!words.get(0).equals("optimize")) continue;
            return words.size() == 1 ? "all" : String.join(",", words.subList(1, words.size())).replace('_', '.');
        }
        return UNOPTIMIZED;
    }
}
