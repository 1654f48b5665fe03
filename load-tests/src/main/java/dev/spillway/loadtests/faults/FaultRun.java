package dev.spillway.loadtests.faults;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.file.PrivateFiles;
import dev.spillway.loadtests.generate.Catalog;
import dev.spillway.loadtests.generate.Sources;
import dev.spillway.loadtests.report.Say;
import java.io.BufferedOutputStream;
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
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Visibility;
import picocli.CommandLine.Option;

/**
 * Loads some files through faults, and compares all that is stored with an undisturbed load. Only
 * the disturbed one skips what is unchanged, and keeps a history. At the end it undoes a wrong file
 * through more kills.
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

  /** Two before the faults, and three during them. */
  static final int JOBS = 5;

  private static final String CALM = "undisturbed";

  /**
   * All but ids and times. Which of two jobs creates a node is left to chance, so counts are sums.
   */
  private static final String STORED =
      """
      select concat_ws(', ',
        (select string_agg(state, ' and ') || ', ' || sum(records) || ' records, ' || sum(created) || ' created, ' || sum(deleted) || ' deleted, ' || sum(rejected) || ' rejected' from spillway.job),
        (select count(*) || ' nodes ' || md5(string_agg(md5((n.key, n.name, n.subtype, n.line, n.extended_data, to_jsonb(p) - 'node_id')::text), '' order by n.key))
         from spillway.node n full join category.product p on p.node_id = n.id where n.subtype is null or n.subtype = 30000),
        (select count(*) || ' rejects ' || md5(string_agg(md5((line, col, message, xml)::text), '' order by line, xml)) from spillway.reject))
      """;

  @Option(
      names = "--records",
      description =
          "How many records: a fifth before the faults, a fifth in a gzipped reload with --sync, and the rest in a plain and a bzip2 file.")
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

  @Option(names = "--no-undo", description = "Leave out the undo at the end, and its three kills.")
  boolean noUndo;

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
    String plain = Files.writeString(folder.resolve("plain.yaml"), Catalog.MAPPING).toString();
    String skipping =
        Files.writeString(
                folder.resolve("skipping.yaml"),
                "skip_unchanged: true\nhistory: 10\n" + Catalog.MAPPING)
            .toString();
    writeSources(folder);
    try (Cluster cluster = new Cluster(folder, brokers)) {
      Set<Fault> possible = possibleFaults(cluster);
      cluster.startServices();
      loadFirst(cluster, CALM, folder, plain);
      loadRest(cluster, CALM, "load", folder, plain);
      loadFirst(cluster, Cluster.NAME, folder, skipping);
      cluster.startRoles();
      cluster.awaitWhole();
      Gate gate = new Gate(cluster.database);
      loadRest(cluster, Cluster.NAME, "submit", folder, skipping);
      List<Duration> takeovers = disturb(cluster, gate, possible);
      gate.openTo(Long.MAX_VALUE);
      Wait.until(
          "the jobs to end",
          () ->
              cluster
                  .database
                  .sql(Cluster.NAME, "select count(finished) from spillway.job")
                  .equals(String.valueOf(JOBS)));
      String undisturbed = cluster.database.sql(CALM, STORED);
      String disturbed = cluster.database.sql(Cluster.NAME, STORED);
      if (!noUndo) {
        UndoFaults undo = new UndoFaults(cluster);
        undisturbed += "; around the undo " + undo.rows();
        undo.run(folder.resolve("wrong.xml"), skipping);
        disturbed += "; around the undo " + undo.rows();
      }
      return new Outcome(undisturbed, disturbed, takeovers);
    }
  }

  /** The reload changes one price in a hundred, and lacks the products of gone.xml. */
  private void writeSources(Path folder) throws IOException {
    int fifth = records / 5;
    Sources.write(new Catalog(seed), fifth, Files.newOutputStream(folder.resolve("first.xml")));
    Path gone = folder.resolve("gone.xml");
    Sources.write(new Catalog(seed), fifth / 100, Files.newOutputStream(gone));
    Files.writeString(gone, Files.readString(gone).replace("sku=\"P", "sku=\"G"));
    Sources.write(
        new Catalog(seed, 100),
        fifth,
        new GZIPOutputStream(Files.newOutputStream(folder.resolve("reload.xml.gz"))));
    Path wrong = folder.resolve("wrong.xml");
    Sources.write(new Catalog(seed, 3), fifth, Files.newOutputStream(wrong));
    Files.writeString(wrong, Files.readString(wrong).replaceAll("sku=\"P(\\d*7\")", "sku=\"W$1"));
    Catalog untidy = new Catalog(seed + 1);
    untidy.writeUntidy(
        Files.newOutputStream(folder.resolve("untidy.xml")),
        records - 3 * fifth - fifth / 100,
        records);
    untidy.writeUntidy(
        new BZip2CompressorOutputStream(
            new BufferedOutputStream(Files.newOutputStream(folder.resolve("untidy.xml.bz2")))),
        fifth,
        records);
  }

  private static void loadFirst(Cluster cluster, String tenant, Path folder, String mapping)
      throws IOException, InterruptedException, SQLException {
    cluster.run(tenant, "load", folder + "/first.xml", folder + "/gone.xml", "--mapping", mapping);
  }

  private void loadRest(Cluster cluster, String tenant, String command, Path folder, String mapping)
      throws IOException, InterruptedException, SQLException {
    cluster.run(tenant, command, folder + "/reload.xml.gz", "--sync", "--mapping", mapping);
    cluster.run(
        tenant,
        command,
        folder + "/untidy.xml",
        folder + "/untidy.xml.bz2",
        "--mapping",
        mapping,
        "--max-rejects=" + records);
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
