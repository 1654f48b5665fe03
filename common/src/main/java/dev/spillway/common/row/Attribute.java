package dev.spillway.common.row;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One attribute of a category or of a set.
 *
 * @param many whether the value is a list; its items are then packed one after the other
 * @param members the attributes of a set, and none for any other type
 * @param indexed whether its column is to get an index when the job ends
 * @param steady whether a job warns if it changes a node's value
 * @param table the name that a mapping gives the table of a set, or the empty string
 * @param origin where inference has found it; null if a user has mapped it
 */
public record Attribute(
    String name,
    AttributeType type,
    boolean many,
    List<Attribute> members,
    boolean indexed,
    boolean steady,
    @Nullable Origin origin,
    String table) {
  public static Attribute scalar(String name, AttributeType type, boolean many) {
    return new Attribute(name, type, many, List.of(), false, false, null, "");
  }

  public static Attribute set(String name, List<Attribute> members) {
    return new Attribute(name, AttributeType.SET, false, members, false, false, null, "");
  }

  public Attribute withType(AttributeType other, boolean list, List<Attribute> itsMembers) {
    return new Attribute(name, other, list, itsMembers, indexed, steady, origin, table);
  }

  public Attribute withOrigin(Origin found) {
    return new Attribute(name, type, many, members, indexed, steady, found, table);
  }

  public Attribute inTable(String named) {
    return new Attribute(name, type, many, members, indexed, steady, origin, named);
  }

  void writeTo(WireWriter out) {
    out.text(name).text(type.name()).flag(many).list(members, Attribute::writeTo).flag(indexed);
    out.flag(steady).flag(origin != null);
    if (origin != null) {
      origin.writeTo(out);
    }
    out.text(table);
  }

  static Attribute read(WireReader in) {
    return new Attribute(
        in.text(),
        in.constant(AttributeType.class),
        in.flag(),
        in.list(Attribute::read),
        in.flag(),
        in.format() > 1 && in.flag(),
        in.format() > 1 && in.flag() ? Origin.read(in) : null,
        in.format() > 1 ? in.text() : "");
  }
}
