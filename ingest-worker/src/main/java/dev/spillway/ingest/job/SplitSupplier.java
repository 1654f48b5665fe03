package dev.spillway.ingest.job;

import dev.spillway.common.message.Findings;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.split.EndedGroup;
import dev.spillway.ingest.split.Reading;
import dev.spillway.ingest.split.Split;
import dev.spillway.ingest.split.Splitter;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Where a job's splits come from. */
public interface SplitSupplier {
  /** The size of all that will be read, as it is stored. */
  long size();

  /** The source, if it has groups and is cut. Its planner then works the groups, as split 0. */
  default Optional<Reading> withGroupsApart() {
    return Optional.empty();
  }

  /** Publishes the splits; see {@link Splitter#cut}. */
  Splitter.Result publish(Predicate<SourceSplit> publish, EndedGroup.@Nullable Listener groups);

  /** Cuts a source, unless it is one split; see {@link Splitter#isWhole}. */
  static SplitSupplier cutting(
      Reading reading, Mapping mapping, long splitSize, boolean cutsStreams) {
    return new SplitSupplier() {
      @Override
      public long size() {
        return reading.source().size();
      }

      @Override
      public Optional<Reading> withGroupsApart() {
        return Optional.of(reading).filter(unused -> mapping.hasGroups() && !isWhole());
      }

      @Override
      public Splitter.Result publish(
          Predicate<SourceSplit> publish, EndedGroup.@Nullable Listener groups) {
        Predicate<Split> withSource = split -> publish.test(new SourceSplit(reading, split));
        return groups == null && isWhole()
            ? Splitter.whole(withSource)
            : Splitter.cut(reading, mapping, splitSize, withSource, groups);
      }

      private boolean isWhole() {
        return Splitter.isWhole(reading, mapping, splitSize, cutsStreams);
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
      public Splitter.Result publish(
          Predicate<SourceSplit> publish, EndedGroup.@Nullable Listener groups) {
        int published = 0;
        while (published < splits.size() && publish.test(splits.get(published))) {
          published++;
        }
        return new Splitter.Result(published, Findings.NONE);
      }
    };
  }
}
