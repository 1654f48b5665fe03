package dev.spillway.ingest.mapping;

import dev.spillway.ingest.mapping.path.RecordPath;
import java.util.List;

/** What the entries of a mapping with groups may not have. */
final class GroupRules {
  private GroupRules() {}

  /** Checks an entry against those before it. */
  static void check(Yaml entry, RecordMapping record, List<RecordMapping> earlier) {
    RecordMapping first = earlier.isEmpty() ? record : earlier.get(0);
    if (record.group() && !first.path().equals(RecordPath.DOCUMENT)) {
      throw entry.fault(
          "a mapping with groups starts with the group of the whole source\nPut {path: /, category: document, group: true} first.");
    } else if (!first.group()) {
      return;
    }
    for (String key :
        record.group()
            ? List.of("key", "parent", "nested", "where", "collection", "action")
            : List.of("parent", "nested", "mapper")) {
      if (entry.get(key).isPresent()) {
        throw entry
            .require(key)
            .fault(
                "\""
                    + key
                    + "\" does not go with "
                    + (record.group()
                        ? "a group"
                        : "groups, which are the parents of their records"));
      }
    }
    for (RecordMapping other : earlier) {
      boolean shared =
          (record.group() || other.group())
              ? (other.category().equals(record.category())
                  || other.collection().equals(record.collection()))
              : (other.collection().equals(record.collection())
                  && other.key().isEmpty()
                  && record.key().isEmpty()
                  && !other.hasThePathOf(record));
      if (shared) {
        throw entry.fault(
            "an earlier entry fills "
                + other.collection()
                + " too, and rows that are known by their position in a group cannot share it\nGive this entry another category.");
      }
    }
  }
}
