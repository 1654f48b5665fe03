package dev.spillway.loadtests.faults;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;

/** What is done to the cluster. */
public enum Fault {
  KILL_WORKER(Target.WORKER, 4),
  KILL_INDEXER(Target.INDEXER, 4),
  FREEZE_WORKER(Target.WORKER, 3),
  FREEZE_INDEXER(Target.INDEXER, 3),
  /** Kills a broker that leads a partition. */
  KILL_BROKER(Target.BROKER, 5),
  KILL_DATABASE(Target.DATABASE, 5),
  /** Kills all workers and indexers, since a group's offsets can be set only while it is empty. */
  RESET_OFFSETS(Target.ALL, 1),
  /** The link goes silent, and later delivers all that it has held back. */
  SILENCE_KAFKA(Target.KAFKA_LINK, 4),
  SILENCE_DATABASE(Target.DATABASE_LINK, 5),
  /**
   * The link goes silent, and later carries only new connections. The old ones are never closed.
   */
  CUT_KAFKA(Target.KAFKA_LINK, 1),
  CUT_DATABASE(Target.DATABASE_LINK, 1),
  FILL_BROKER_DISK(Target.BROKER, 2),
  FILL_DATABASE_DISK(Target.DATABASE, 2);

  /** What a fault hits. Each needs those before it in order to show that it has been hit. */
  private enum Target {
    KAFKA_LINK,
    DATABASE_LINK,
    BROKER,
    DATABASE,
    WORKER,
    INDEXER,
    ALL
  }

  private final Target target;
  private final int weight;

  Fault(Target target, int weight) {
    this.target = target;
    this.weight = weight;
  }

  /**
   * So many faults in a seeded order: every kind once, and then each by its weight. They come in
   * rounds of at most {@code together}, which hit different things, in the order of their mending.
   */
  static List<List<Fault>> schedule(Set<Fault> kinds, int count, int together, Random random) {
    List<Fault> cycle = new ArrayList<>();
    for (int pass = 0; cycle.size() < kinds.stream().mapToInt(kind -> kind.weight).sum(); pass++) {
      for (Fault kind : values()) {
        if (kinds.contains(kind) && kind.weight > pass) {
          cycle.add(kind);
        }
      }
    }
    List<Fault> left =
        new ArrayList<>(
            IntStream.range(0, count).mapToObj(i -> cycle.get(i % cycle.size())).toList());
    Collections.shuffle(left, random);
    List<List<Fault>> rounds = new ArrayList<>();
    while (!left.isEmpty()) {
      List<Fault> round = new ArrayList<>();
      for (Iterator<Fault> faults = left.iterator();
          faults.hasNext() && round.size() < together; ) {
        Fault fault = faults.next();
        if (round.stream().allMatch(fault::goesWith)) {
          round.add(fault);
          faults.remove();
        }
      }
      round.sort(Comparator.comparing(fault -> fault.target));
      rounds.add(round);
    }
    return rounds;
  }

  boolean needsDisk() {
    return this == FILL_BROKER_DISK || this == FILL_DATABASE_DISK;
  }

  String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }

  private boolean goesWith(Fault other) {
    return target != other.target && target != Target.ALL && other.target != Target.ALL;
  }
}
