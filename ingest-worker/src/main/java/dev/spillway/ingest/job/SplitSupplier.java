package dev.spillway.ingest.job;

import dev.spillway.common.message.Findings;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.split.Reading;
import dev.spillway.ingest.split.Splitter;
import java.util.List;
import java.util.function.Predicate;

/** Where a job's splits come from. */
public interface SplitSupplier {
  /** The size of all that will be read, as it is stored. */
  long size();

  /** Publishes the splits; see {@link Splitter#plan}. */
  Splitter.Result publish(Predicate<SourceSplit> publish);

  /** Cuts a source. */
  static SplitSupplier cutting(Reading reading, Mapping mapping, long splitSize) {
    return new SplitSupplier() {
      @Override
      public long size() {
        return reading.source().size();
      }

      @Override
      public Splitter.Result publish(Predicate<SourceSplit> publish) {
        return Splitter.plan(
            reading, mapping, splitSize, split -> publish.test(new SourceSplit(reading, split)));
      }
    };
  }

  /** Hands out splits that are there already, numbered from 0. */
  static SplitSupplier of(List<SourceSplit> splits) {
    return new SplitSupplier() {
      @Override
      public long size() {
        return splits.stream().mapToLong(work -> work.reading().source().size()).sum();
      }

      @Override
      public Splitter.Result publish(Predicate<SourceSplit> publish) {
        int published = 0;
        while (published < splits.size() && publish.test(splits.get(published))) {
          published++;
        }
        return new Splitter.Result(published, Findings.NONE);
      }
    };
  }
}
