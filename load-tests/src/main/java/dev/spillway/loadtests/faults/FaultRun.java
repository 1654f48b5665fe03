package dev.spillway.loadtests.faults;

import dev.spillway.common.file.PrivateFiles;
import dev.spillway.common.topic.Group;
import dev.spillway.loadtests.generate.Catalog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Loads two files through faults, and compares all that is stored with an undisturbed load.
 *
 * <p>A fault fires when the stored records pass its mark. So that the load cannot run away from the
 * faults while a process starts again, a trigger holds up each transaction past the next mark.
 */
@Command(
    name = "faults",
    description =
        "Load through kills, freezes and resets of a cluster, and compare with an undisturbed load.",
    showDefaultValues = true)
public final class FaultRun implements Callable<Integer> {
  /**
   * What came of a run.
   *
   * @param takeovers from each kill or freeze that was waited out, until the other process had its
   *     partitions
   */
  public record Outcome(String undisturbed, String disturbed, List<Duration> takeovers) {}

  private static final String CALM = "undisturbed";
  private static final String RECORDS = "select coalesce(sum(records), 0) from spillway.job";
  private static final String GATE =
      """
      create table gate as select 0::bigint as open_to;
      create function hold() returns trigger language plpgsql as $$ begin
        while (select sum(records) from spillway.job) > (select open_to from gate) loop perform pg_sleep(0.05); end loop;
        return null;
      end $$;
      create trigger hold after insert on spillway.node for each statement execute function hold()
      """;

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
  int records;

  @Option(names = "--faults", description = "How many faults.")
  int faults;

  @Option(
      names = "--seed",
      description = "Decides the records, the order of the faults, and whom they hit.")
  long seed;

  private final List<Duration> takeovers = new ArrayList<>();

  public FaultRun() {
    this(500_000, 52, 1);
  }

  public FaultRun(int records, int faults, long seed) {
    this.records = records;
    this.faults = faults;
    this.seed = seed;
  }

  @Override
  public Integer call() throws IOException, InterruptedException, SQLException {
    Path folder = Files.createTempDirectory("spillway-faults");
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
    System.out.println(equal ? "They are equal." : "They differ. The logs are in " + folder);
    if (equal) {
      PrivateFiles.deleteTree(folder);
    }
    return equal ? 0 : 1;
  }

  /** Runs in an empty folder, and leaves no process behind. */
  public Outcome run(Path folder) throws IOException, InterruptedException, SQLException {
    String plain = folder.resolve("first.xml").toString();
    String packed = folder.resolve("second.xml.gz").toString();
    String mapping = Files.writeString(folder.resolve("catalog.yaml"), Catalog.MAPPING).toString();
    Catalog catalog = new Catalog(seed);
    catalog.writeUntidy(Files.newOutputStream(Path.of(plain)), records - records / 5, records);
    catalog.writeUntidy(
        new GZIPOutputStream(Files.newOutputStream(Path.of(packed))), records / 5, records);
    String limit = "--max-rejects=" + records;
    try (Cluster cluster = new Cluster(folder)) {
      cluster.startServices();
      cluster.run(CALM, "load", plain, packed, "--mapping", mapping, limit);
      cluster.startRoles();
      awaitWhole(cluster);
      cluster.sql(cluster.name(), GATE);
      cluster.run(cluster.name(), "submit", plain, packed, "--mapping", mapping, limit);
      disturb(cluster);
      openGate(cluster, Long.MAX_VALUE);
      cluster.await(
          "the jobs to end",
          () ->
              cluster.sql(cluster.name(), "select count(finished) from spillway.job").equals("2"));
      return new Outcome(cluster.sql(CALM, STORED), cluster.sql(cluster.name(), STORED), takeovers);
    }
  }

  private void disturb(Cluster cluster) throws IOException, InterruptedException {
    Random random = new Random(seed);
    List<Fault> schedule = Fault.schedule(faults, random);
    for (int i = 0; i < faults; i++) {
      // What is left is shared among the faults that are left.
      long before = stored(cluster);
      long step = (records - before) / (faults - i + 2);
      openGate(cluster, before + step / 2);
      long at = awaitMore(cluster, before + random.nextLong(Math.max(1, step / 4)));
      System.out.printf(
          Locale.ROOT,
          "%tT fault %d of %d, at %,d records: %s%n",
          Instant.now().atZone(ZoneOffset.UTC),
          i + 1,
          faults,
          at,
          schedule.get(i).label());
      inflict(cluster, schedule.get(i), random);
      awaitWhole(cluster);
    }
  }

  private void inflict(Cluster cluster, Fault fault, Random random)
      throws IOException, InterruptedException {
    boolean ofWorkers = fault == Fault.KILL_WORKER || fault == Fault.FREEZE_WORKER;
    Group group = ofWorkers ? Group.WORKERS : Group.INDEXERS;
    Member victim = (ofWorkers ? cluster.workers : cluster.indexers).get(random.nextInt(2));
    boolean waitOut = random.nextBoolean();
    switch (fault) {
      case KILL_WORKER, KILL_INDEXER -> {
        victim.kill();
        if (waitOut) {
          takeovers.add(cluster.await("a takeover", () -> cluster.hasSettled(group, 1)));
        }
        victim.start();
      }
      case FREEZE_WORKER, FREEZE_INDEXER -> {
        victim.signal("STOP");
        takeovers.add(cluster.await("a takeover", () -> cluster.hasSettled(group, 1)));
        // The others must get on while it is frozen, so that it wakes with work that is stale.
        long before = stored(cluster);
        openGate(cluster, before);
        awaitMore(cluster, before);
        victim.signal("CONT");
      }
      case KILL_BROKER -> {
        cluster.broker.kill();
        cluster.broker.start();
      }
      case KILL_DATABASE -> {
        cluster.killDatabase();
        cluster.database.start();
      }
      case RESET_OFFSETS -> resetOffsets(cluster);
    }
  }

  private static void resetOffsets(Cluster cluster) throws IOException, InterruptedException {
    List<Member> roles =
        Stream.concat(cluster.workers.stream(), cluster.indexers.stream()).toList();
    roles.forEach(Member::kill);
    cluster.await(
        "the groups to be reset",
        () -> {
          boolean empty =
              cluster.hasSettled(Group.WORKERS, 0) && cluster.hasSettled(Group.INDEXERS, 0);
          Arrays.stream(Group.values()).filter(group -> empty).forEach(cluster::resetOffsets);
          return empty;
        });
    for (Member role : roles) {
      role.start();
    }
  }

  private static void awaitWhole(Cluster cluster) throws IOException, InterruptedException {
    for (Member member :
        Stream.of(List.of(cluster.broker, cluster.database), cluster.workers, cluster.indexers)
            .flatMap(List::stream)
            .toList()) {
      cluster.await(member + " to start", member::isReady);
    }
    cluster.await(
        "the groups to settle",
        () -> cluster.hasSettled(Group.WORKERS, 2) && cluster.hasSettled(Group.INDEXERS, 2));
  }

  private static void openGate(Cluster cluster, long records)
      throws IOException, InterruptedException {
    cluster.await(
        "the database",
        () ->
            cluster
                .sql(cluster.name(), "update gate set open_to = greatest(open_to, " + records + ")")
                .isEmpty());
  }

  private static long stored(Cluster cluster) throws IOException, InterruptedException {
    return awaitMore(cluster, -1);
  }

  /** Waits until more than so many records are stored, and returns how many. */
  private static long awaitMore(Cluster cluster, long than)
      throws IOException, InterruptedException {
    AtomicLong stored = new AtomicLong();
    cluster.await(
        "more than " + than + " records",
        () -> {
          String ended =
              cluster.sql(
                  cluster.name(),
                  "select string_agg(concat_ws(': ', state, error), '; ') from spillway.job having count(finished) = 2 or count(error) > 0");
          if (!ended.isEmpty()) {
            throw new IllegalStateException("the jobs ended before the faults did: " + ended);
          }
          stored.set(Long.parseLong(cluster.sql(cluster.name(), RECORDS)));
          return stored.get() > than;
        });
    return stored.get();
  }
}
