package dev.spillway.loadtests.faults;

import dev.spillway.common.topic.Group;
import dev.spillway.loadtests.rig.Disk;
import dev.spillway.loadtests.rig.Link;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Inflicts faults on a cluster, sees that each has been felt, and mends them. */
final class Saboteur {
  @FunctionalInterface
  private interface Step {
    void run() throws IOException, InterruptedException;
  }

  /** What a fault has done. */
  private sealed interface Damage {}

  /** Nothing can get on until it is mended. */
  private record Outage(Step mend) implements Damage {}

  /** A process is out, and the load must get on without it before it comes back. */
  private record Absence(Wait.Condition replaced, Step mend) implements Damage {}

  /** Longer than a group's session, and than a database session may hold up others in silence. */
  private static final Duration SILENCE = Duration.ofSeconds(10);

  private final Cluster cluster;
  private final Gate gate;
  private final Random random;
  private final List<Duration> takeovers = new ArrayList<>();

  Saboteur(Cluster cluster, Gate gate, Random random) {
    this.cluster = cluster;
    this.gate = gate;
    this.random = random;
  }

  List<Duration> takeovers() {
    return List.copyOf(takeovers);
  }

  /** All of a round's faults strike before any is mended. */
  void inflict(List<Fault> round) throws IOException, InterruptedException {
    List<Damage> damages = new ArrayList<>();
    for (Fault fault : round) {
      damages.add(strike(fault));
    }
    Instant struck = Instant.now();
    List<Absence> absences = new ArrayList<>();
    for (Damage damage : damages) {
      if (damage instanceof Outage outage) {
        outage.mend().run();
      } else if (damage instanceof Absence absence) {
        absences.add(absence);
      }
    }
    for (Absence absence : absences) {
      Wait.until("a takeover", absence.replaced());
    }
    if (!absences.isEmpty()) {
      if (round.size() == 1) {
        takeovers.add(Duration.between(struck, Instant.now()));
      }
      // So a frozen process wakes with work that is stale, and a broker with a log that is behind.
      gate.awaitProgress();
    }
    for (Absence absence : absences) {
      absence.mend().run();
    }
  }

  private Damage strike(Fault fault) throws IOException, InterruptedException {
    return switch (fault) {
      case KILL_WORKER -> kill(cluster.workers, Group.WORKERS);
      case KILL_INDEXER -> kill(cluster.indexers, Group.INDEXERS);
      case FREEZE_WORKER -> freeze(cluster.workers, Group.WORKERS);
      case FREEZE_INDEXER -> freeze(cluster.indexers, Group.INDEXERS);
      case KILL_BROKER -> killLeader();
      case KILL_DATABASE -> killDatabase();
      case RESET_OFFSETS -> resetOffsets();
      case SILENCE_KAFKA, CUT_KAFKA -> silence(cluster.brokers.links(), fault == Fault.CUT_KAFKA);
      case SILENCE_DATABASE, CUT_DATABASE ->
          silence(List.of(cluster.database.link), fault == Fault.CUT_DATABASE);
      case FILL_BROKER_DISK -> fillLeadersDisk();
      case FILL_DATABASE_DISK -> fillDatabaseDisk();
    };
  }

  private Damage kill(List<Member> pair, Group group) {
    Member victim = pair.get(random.nextInt(2));
    victim.kill();
    return random.nextBoolean()
        ? new Absence(() -> cluster.groups.hasSettled(group, 1), victim::start)
        : new Outage(victim::start);
  }

  private Damage freeze(List<Member> pair, Group group) throws IOException, InterruptedException {
    Member victim = pair.get(random.nextInt(2));
    victim.signal("STOP");
    return new Absence(() -> cluster.groups.hasSettled(group, 1), () -> victim.signal("CONT"));
  }

  private Damage killLeader() throws IOException, InterruptedException {
    Brokers.Node victim = cluster.brokers.aLeader(Cluster.NAME, random);
    victim.process().kill();
    return withoutBroker(victim, victim.process()::start);
  }

  /** A broker halts when it cannot write to its only disk. */
  private Damage fillLeadersDisk() throws IOException, InterruptedException {
    Brokers.Node victim = cluster.brokers.aLeader(Cluster.NAME, random);
    Disk disk = cluster.diskAt(victim.folder());
    Wait.until(
        victim.process() + " to halt",
        () -> {
          disk.fill();
          return !victim.process().isAlive();
        });
    return withoutBroker(
        victim,
        () -> {
          disk.free();
          victim.process().start();
        });
  }

  private Damage withoutBroker(Brokers.Node victim, Step mend) {
    return random.nextBoolean() && cluster.brokers.nodes.size() > 1
        ? new Absence(() -> cluster.brokers.haveReplaced(victim, Cluster.NAME), mend)
        : new Outage(mend);
  }

  private Damage killDatabase() throws IOException {
    cluster.database.kill();
    return new Outage(cluster.database.process::start);
  }

  private Damage fillDatabaseDisk() throws IOException {
    Disk disk = cluster.diskAt(cluster.database.folder);
    long before = cluster.database.complaintsOfSpace();
    disk.fill();
    return new Outage(
        () -> {
          Wait.until(
              "the database to run out of space",
              () -> {
                boolean felt = cluster.database.complaintsOfSpace() > before;
                if (!felt) {
                  disk.fill();
                  gate.nudge();
                }
                return felt;
              });
          disk.free();
        });
  }

  private Damage silence(List<Link> links, boolean losesConnections) {
    links.forEach(Link::silence);
    Instant end = Instant.now().plus(SILENCE);
    return new Outage(
        () -> {
          Wait.until(
              "something to be sent into the silence",
              () -> Instant.now().isAfter(end) && links.stream().anyMatch(Link::holdsBack));
          if (losesConnections) {
            links.forEach(Link::loseConnections);
          }
          links.forEach(Link::comeBack);
        });
  }

  private Damage resetOffsets() throws IOException, InterruptedException {
    cluster.roles().forEach(Member::kill);
    Groups groups = cluster.groups;
    Wait.until(
        "the groups to be reset",
        () -> {
          boolean empty =
              groups.hasSettled(Group.WORKERS, 0) && groups.hasSettled(Group.INDEXERS, 0);
          Arrays.stream(Group.values()).filter(group -> empty).forEach(groups::resetOffsets);
          return empty;
        });
    return new Outage(
        () -> {
          for (Member role : cluster.roles()) {
            role.start();
          }
        });
  }
}
