package dev.spillway.common.row;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.util.List;
import java.util.Locale;

/**
 * How a kind of row stands in a mapping that has groups. A group is an element around records that
 * becomes a node of its own, and their parent.
 *
 * @param counted whether its rows are records, which a job counts
 * @param groups the categories of all the mapping's groups. The first is that of the whole source.
 */
public record Nesting(boolean counted, List<String> groups) {
  /** What a category is in such a mapping. */
  public enum Role {
    DOCUMENT,
    GROUP,
    RECORD;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  public Role roleOf(String category) {
    int index = groups.indexOf(category);
    return index < 0 ? Role.RECORD : index == 0 ? Role.DOCUMENT : Role.GROUP;
  }

  void writeTo(WireWriter out) {
    out.flag(counted).list(groups, (group, to) -> to.text(group));
  }

  static Nesting read(WireReader in) {
    return new Nesting(in.flag(), in.list(WireReader::text));
  }
}
