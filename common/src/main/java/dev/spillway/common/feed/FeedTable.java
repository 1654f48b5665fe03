package dev.spillway.common.feed;

import dev.spillway.common.row.AttributeType;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One table of a feed.
 *
 * @param parent the index, among the feed's tables, of the one that it joins to; -1 for the
 *     document's
 * @param path that of its elements, from the root
 * @param from where the version before keeps its values; null if that has none. If it is where the
 *     parent's are too, its rows are split off from those.
 * @param newKey the attributes that have become its key with this version
 */
public record FeedTable(
    Address address,
    int parent,
    String path,
    List<Column> columns,
    @Nullable Address from,
    List<String> newKey) {
  /** A category's own table or, with a path such as {@code items/taxes}, that of a set. */
  public record Address(String category, String set) {
    public boolean isSet() {
      return !set.isEmpty();
    }

    void writeTo(WireWriter out) {
      out.text(category).text(set);
    }

    static Address read(WireReader in) {
      return new Address(in.text(), in.text());
    }
  }

  /**
   * One attribute.
   *
   * @param from its name in the version before; null if it is new
   * @param firstType the type that it now gets, if it has had only empty values so far
   */
  public record Column(
      String name, String path, @Nullable String from, @Nullable AttributeType firstType) {}

  /** Whether stored values must be brought to it. */
  public boolean isMoved() {
    return from != null && !from.equals(address);
  }

  void writeTo(WireWriter out) {
    address.writeTo(out);
    out.number(parent + 1L)
        .text(path)
        .list(
            columns,
            (column, to) ->
                to.text(column.name())
                    .text(column.path())
                    .text(column.from())
                    .text(column.firstType() == null ? "" : column.firstType().label()));
    out.flag(from != null);
    if (from != null) {
      from.writeTo(out);
    }
    out.list(newKey, (name, to) -> to.text(name));
  }

  static FeedTable read(WireReader in) {
    return new FeedTable(
        Address.read(in),
        in.smallNumber() - 1,
        in.text(),
        in.list(
            from ->
                new Column(
                    from.text(),
                    from.text(),
                    from.textOrNull(),
                    AttributeType.ofLabel(from.text()).orElse(null))),
        in.flag() ? Address.read(in) : null,
        in.list(WireReader::text));
  }
}
