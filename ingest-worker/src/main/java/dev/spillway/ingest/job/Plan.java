package dev.spillway.ingest.job;

import dev.spillway.common.message.Findings;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.plan.Planner;
import dev.spillway.ingest.plan.Reading;
import java.util.List;
import java.util.function.Predicate;

/** Where a job's splits come from. */
public interface Plan {
  /** The size of all that will be read, as it is stored. */
  long size();

  /** Publishes the splits; see {@link Planner#plan}. */
  Planner.Result publish(Predicate<Work> publish);

  /** Cuts a source. */
  static Plan cutting(Reading reading, Mapping mapping, long splitSize) {
    return new Plan() {
      @Override
      public long size() {
        return reading.source().size();
      }

      @Override
      public Planner.Result publish(Predicate<Work> publish) {
        return Planner.plan(
            reading, mapping, splitSize, split -> publish.test(new Work(reading, split)));
      }
    };
  }

  /** Hands out splits that are there already, numbered from 0. */
  static Plan of(List<Work> splits) {
    return new Plan() {
      @Override
      public long size() {
        return splits.stream().mapToLong(work -> work.reading().source().size()).sum();
      }

      @Override
      public Planner.Result publish(Predicate<Work> publish) {
        int published = 0;
        while (published < splits.size() && publish.test(splits.get(published))) {
          published++;
        }
        return new Planner.Result(published, Findings.NONE);
      }
    };
  }
}
