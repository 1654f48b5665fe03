package dev.spillway.loadtests.faults;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What is done to the cluster. */
enum Fault {
  KILL_WORKER,
  KILL_INDEXER,
  FREEZE_WORKER,
  FREEZE_INDEXER,
  KILL_BROKER,
  KILL_DATABASE,
  /** Kills all workers and indexers, since a group's offsets can be set only while it is empty. */
  RESET_OFFSETS;

  /** So many faults in a seeded order: every kind once, and then the first four more often. */
  static List<Fault> schedule(int count, Random random) {
    List<Fault> round = new ArrayList<>(List.of(values()));
    round.addAll(
        List.of(
            KILL_WORKER, KILL_INDEXER, KILL_WORKER, KILL_INDEXER, FREEZE_INDEXER, FREEZE_WORKER));
    List<Fault> faults =
        IntStream.range(0, count)
            .mapToObj(i -> round.get(i % round.size()))
            .collect(Collectors.toCollection(ArrayList::new));
    Collections.shuffle(faults, random);
    return faults;
  }

  String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}
