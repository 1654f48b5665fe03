package dev.spillway.ingest.job;

import dev.spillway.common.message.Findings;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.split.EndedGroup;
import dev.spillway.ingest.split.Reading;
import dev.spillway.ingest.split.Split;
import dev.spillway.ingest.split.Splitter;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;

/** Where a job's splits come from. */
public interface SplitSupplier {
  /** The size of all that will be read, as it is stored. */
  long size();

  /** Works the groups of a source that is cut, as split 0, while a walk tells it of them. */
  @FunctionalInterface
  interface Groups {
    Splitter.Result workDuring(
        Reading reading, Function<EndedGroup.Listener, Splitter.Result> walk);
  }

  /** Publishes the splits; see {@link Splitter#cut}. */
  Splitter.Result publish(Predicate<SourceSplit> publish, Groups groups);

  /** Cuts a source, unless it is one split; see {@link Splitter#isWhole}. */
  static SplitSupplier cutting(
      Reading reading, Mapping mapping, long splitSize, boolean cutsStreams) {
    return new SplitSupplier() {
      @Override
      public long size() {
        return reading.source().size();
      }

      @Override
      public Splitter.Result publish(Predicate<SourceSplit> publish, Groups groups) {
        Predicate<Split> withSource = split -> publish.test(new SourceSplit(reading, split));
        try {
          if (Splitter.isWhole(reading, mapping, splitSize, cutsStreams)) {
            return Splitter.whole(withSource);
          }
        } catch (IOException e) {
          return Splitter.unread(reading, e);
        }
        return mapping.hasGroups()
            ? groups.workDuring(
                reading,
                listener -> Splitter.cut(reading, mapping, splitSize, withSource, listener))
            : Splitter.cut(reading, mapping, splitSize, withSource, null);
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
      public Splitter.Result publish(Predicate<SourceSplit> publish, Groups groups) {
        int published = 0;
        while (published < splits.size() && publish.test(splits.get(published))) {
          published++;
        }
        return new Splitter.Result(published, Findings.NONE);
      }
    };
  }
}
