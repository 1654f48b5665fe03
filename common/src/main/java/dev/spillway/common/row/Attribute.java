package dev.spillway.common.row;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.util.List;

/**
 * One attribute of a category or of a set.
 *
 * @param many whether the value is a list; its items are then packed one after the other
 * @param members the attributes of a set, and none for any other type
 * @param indexed whether its column is to get an index when the job ends
 */
public record Attribute(
    String name, AttributeType type, boolean many, List<Attribute> members, boolean indexed) {
  public static Attribute scalar(String name, AttributeType type, boolean many) {
    return new Attribute(name, type, many, List.of(), false);
  }

  public static Attribute set(String name, List<Attribute> members) {
    return new Attribute(name, AttributeType.SET, false, members, false);
  }

  void writeTo(WireWriter out) {
    out.text(name).text(type.name()).flag(many).list(members, Attribute::writeTo).flag(indexed);
  }

  static Attribute read(WireReader in) {
    return new Attribute(
        in.text(),
        in.constant(AttributeType.class),
        in.flag(),
        in.list(Attribute::read),
        in.flag());
  }
}
