package dev.spillway.ingest.split;

import dev.spillway.ingest.mapping.path.OutsidePath;
import dev.spillway.ingest.mapping.path.Step;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.event.TagCopy;
import java.util.ArrayList;
import java.util.List;

/**
 * What the paths that lead out of the records want of an element.
 *
 * @param ways the steps that are left of each path that may go on below it
 * @param whole whether all of it is wanted, text included
 * @param reached whether a path leads to it or through it; if not, it only matters as an ancestor
 */
record Interest(List<List<Step>> ways, boolean whole, boolean reached) {
  /** That in the document. */
  static Interest of(List<OutsidePath> paths) {
    return new Interest(
        paths.stream().map(OutsidePath::steps).filter(steps -> !steps.isEmpty()).toList(),
        paths.stream().anyMatch(path -> path.steps().isEmpty()),
        true);
  }

  /**
   * That in a child.
   *
   * @param relative the steps of the paths through "..", which may start at any element, since
   *     nobody knows yet which will hold a record
   */
  Interest in(StartTag child, List<List<Step>> relative) {
    List<List<Step>> below = new ArrayList<>();
    boolean all = whole;
    for (List<Step> way : ways) {
      Step step = way.get(0);
      if (step.anyDepth()) {
        all = true;
      } else if (!step.attribute() && step.concerns(child)) {
        all |= way.size() == 1;
        below.add(way.subList(1, way.size()));
        step.childrenAsked().forEach(name -> below.add(List.of(Step.child(name))));
      }
    }
    boolean isReached = all || !below.isEmpty();
    below.removeIf(List::isEmpty);
    below.addAll(relative);
    return new Interest(below, all, isReached);
  }

  /**
   * Whether a child is another group than the one that holds the record. It is if it has the same
   * name, unless a path picks it out by its attributes.
   */
  boolean isOtherGroup(TagCopy child, TagCopy own) {
    return child.localName().equals(own.localName())
        && ways.stream()
            .map(way -> way.get(0))
            .noneMatch(
                step -> !step.conditions().isEmpty() && step.takes(child) && !step.takes(own));
  }
}
