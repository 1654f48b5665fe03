package dev.spillway.loadtests.faults;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.file.PrivateFiles;
import dev.spillway.loadtests.generate.Catalog;
import dev.spillway.loadtests.report.Say;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.zip.GZIPOutputStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Visibility;
import picocli.CommandLine.Option;

/**
 * Loads two files through faults, and compares all that is stored with an undisturbed load.
 *
 * <p>A round of faults fires when the stored records pass its mark.
 */
@Command(
    name = "faults",
    description =
        "Load through kills, freezes, silent links and full disks, and compare with an undisturbed load.",
    showDefaultValues = true)
public final class FaultRun implements Callable<Integer> {
  /**
   * What came of a run.
   *
   * @param takeovers from each kill or freeze that came alone and was waited out, until the others
   *     had its partitions
   */
  public record Outcome(String undisturbed, String disturbed, List<Duration> takeovers) {}

  private static final String CALM = "undisturbed";

  /**
   * All but ids and times. Which of two jobs creates a node is left to chance, so counts are sums.
   */
  private static final String STORED =
      """
      select concat_ws(', ',
        (select string_agg(state, ' and ') || ', ' || sum(records) || ' records, ' || sum(created) || ' created, ' || sum(rejected) || ' rejected' from spillway.job),
        (select count(*) || ' nodes ' || md5(string_agg(md5((n.key, n.name, n.subtype, n.line, n.job_offset, n.extended_data, to_jsonb(p) - 'node_id')::text), '' order by n.key))
         from spillway.node n full join category.product p on p.node_id = n.id where n.subtype is null or n.subtype = 30000),
        (select count(*) || ' rejects ' || md5(string_agg(md5((line, col, message, xml)::text), '' order by line, xml)) from spillway.reject))
      """;

  @Option(
      names = "--records",
      description = "How many records: four fifths in a plain file, and the rest gzipped.")
  int records = 500_000;

  @Option(names = "--faults", description = "How many faults.")
  int faults = 40;

  @Option(
      names = "--together",
      description = "How many faults may strike at once, each at another part.")
  int together = 1;

  @Option(
      names = "--kinds",
      split = ",",
      paramLabel = "KIND",
      showDefaultValue = Visibility.NEVER,
      description = "Only these faults, of ${COMPLETION-CANDIDATES}.")
  List<Fault> kinds = List.of(Fault.values());

  @Option(names = "--brokers", description = "How many brokers: 1, or 3 and more.")
  int brokers = 3;

  @Option(
      names = "--seed",
      description = "Decides the records, the order of the faults, and whom they hit.")
  long seed = 1;

  @Override
  public Integer call() throws IOException, InterruptedException, SQLException {
    Path folder = Files.createTempDirectory("spillway-faults");
    Say.line("The logs are in %s until the run has gone well.", folder);
    Outcome outcome = run(folder);
    boolean equal = outcome.disturbed().equals(outcome.undisturbed());
    System.out.println(
        "undisturbed: " + outcome.undisturbed() + "\ndisturbed:   " + outcome.disturbed());
    outcome.takeovers().stream()
        .max(Comparator.naturalOrder())
        .ifPresent(
            longest ->
                System.out.printf(
                    Locale.ROOT,
                    "the longest of %d takeovers: %.1f s%n",
                    outcome.takeovers().size(),
                    longest.toMillis() / 1000.0));
    System.out.println(equal ? "They are equal." : "They differ.");
    if (equal) {
      PrivateFiles.deleteTree(folder);
    }
    return equal ? 0 : 1;
  }

  /** Runs in an empty folder, and leaves no process behind. */
  public Outcome run(Path folder) throws IOException, InterruptedException, SQLException {
    if (faults < 0 || together < 1 || brokers < 1 || brokers == 2) {
      throw Failure.usage(
          "--faults cannot be negative, --together must be 1 or more, and --brokers 1, or 3 and more");
    }
    String plain = folder.resolve("first.xml").toString();
    String packed = folder.resolve("second.xml.gz").toString();
    String mapping = Files.writeString(folder.resolve("catalog.yaml"), Catalog.MAPPING).toString();
    Catalog catalog = new Catalog(seed);
    catalog.writeUntidy(Files.newOutputStream(Path.of(plain)), records - records / 5, records);
    catalog.writeUntidy(
        new GZIPOutputStream(Files.newOutputStream(Path.of(packed))), records / 5, records);
    String limit = "--max-rejects=" + records;
    try (Cluster cluster = new Cluster(folder, brokers)) {
      Set<Fault> possible = possibleFaults(cluster);
      cluster.startServices();
      cluster.run(CALM, "load", plain, packed, "--mapping", mapping, limit);
      cluster.startRoles();
      cluster.awaitWhole();
      Gate gate = new Gate(cluster.database);
      cluster.run(Cluster.NAME, "submit", plain, packed, "--mapping", mapping, limit);
      List<Duration> takeovers = disturb(cluster, gate, possible);
      gate.openTo(Long.MAX_VALUE);
      Wait.until(
          "the jobs to end",
          () ->
              cluster
                  .database
                  .sql(Cluster.NAME, "select count(finished) from spillway.job")
                  .equals("2"));
      return new Outcome(
          cluster.database.sql(CALM, STORED),
          cluster.database.sql(Cluster.NAME, STORED),
          takeovers);
    }
  }

  /** Mounts the disks that the faults need, or else leaves those faults out and says so. */
  private Set<Fault> possibleFaults(Cluster cluster) {
    Set<Fault> possible = EnumSet.copyOf(kinds);
    if (possible.stream().anyMatch(Fault::needsDisk)) {
      try {
        cluster.mountDisks();
      } catch (IOException e) {
        possible.removeIf(Fault::needsDisk);
        if (System.getenv("CI") != null || possible.isEmpty()) {
          throw Failure.outside("cannot mount a disk to fill, which takes Linux and root", e);
        }
        Say.line(
            "Full disks are LEFT OUT, since mounting one takes Linux and root: %s",
            Failure.reason(e));
      }
    }
    return possible;
  }

  private List<Duration> disturb(Cluster cluster, Gate gate, Set<Fault> possible)
      throws IOException, InterruptedException {
    Random random = new Random(seed);
    List<List<Fault>> rounds = Fault.schedule(possible, faults, together, random);
    Saboteur saboteur = new Saboteur(cluster, gate, random);
    int done = 0;
    for (int i = 0; i < rounds.size(); i++) {
      // What is left is shared among the rounds that are left.
      long before = gate.stored();
      long step = (records - before) / (rounds.size() - i + 2);
      gate.openTo(before + step / 2);
      long at = gate.awaitMore(before + (long) (random.nextDouble() * step / 4));
      List<Fault> round = rounds.get(i);
      done += round.size();
      Say.line(
          "%tT fault %d of %d, at %,d records: %s",
          Instant.now().atZone(ZoneOffset.UTC),
          done,
          faults,
          at,
          round.stream().map(Fault::label).collect(joining(", ")));
      saboteur.inflict(round);
      cluster.awaitWhole();
    }
    return saboteur.takeovers();
  }
}
