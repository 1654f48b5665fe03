package dev.spillway.ingest.feed;

import dev.spillway.ingest.census.Seen;
import java.util.ArrayList;
import java.util.List;

/**
 * Finds elements that nest in their own kind, such as folders. All depths of them share one set.
 */
final class Recursion {
  private Recursion() {}

  /** The way to such elements just inside some; empty if there are none. */
  static List<Seen> in(Seen outer) {
    List<List<Seen>> ways = new ArrayList<>();
    for (Seen child : outer.children()) {
      ways.add(List.of(child));
      if (!child.repeats() && child.named().isEmpty()) {
        child.children().forEach(inner -> ways.add(List.of(child, inner)));
      }
    }
    return ways.stream()
        .filter(
            way -> {
              Seen inner = way.get(way.size() - 1);
              return inner.name().equals(outer.name())
                  && (outer.repeats() || inner.repeats())
                  && Families.overlap(Seen.sum(List.of(inner)).fields(), outer.fields());
            })
        .findFirst()
        .orElse(List.of());
  }

  /** What all depths have shown, without the way from each to the next. */
  static Seen folded(Seen outermost, List<Part.Test> way) {
    List<Seen> depths = new ArrayList<>();
    for (List<Seen> at = List.of(outermost); !at.isEmpty(); ) {
      Seen depth = Seen.sum(at);
      depths.add(depth.without(way.stream().map(Part.Test::localName).toList()));
      at = List.of(depth);
      for (Part.Test step : way) {
        at =
            at.stream()
                .flatMap(each -> Seen.sum(List.of(each)).children().stream())
                .filter(step::takes)
                .toList();
      }
    }
    return Seen.sum(depths);
  }
}
