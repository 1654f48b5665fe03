package dev.spillway.indexer.tree;

import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One node on the way down from the root. */
public record Crumb(long id, @Nullable String name, @Nullable String key) {
  public String title() {
    return name != null && !name.isBlank() ? name : key != null ? key : "#" + id;
  }

  /** As in {@code Enterprise:Contracts:Lease}. */
  public static String path(List<Crumb> crumbs) {
    return crumbs.stream().map(Crumb::title).collect(Collectors.joining(":"));
  }
}
