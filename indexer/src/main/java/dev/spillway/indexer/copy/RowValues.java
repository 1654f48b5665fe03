package dev.spillway.indexer.copy;

import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.row.Row;
import dev.spillway.common.wire.WireReader;
import java.util.List;

/** Takes the values of a packed row to COPY, without making objects of them. */
public final class RowValues {
  /** Stands for a category's own table, in place of the index of one of its sets. */
  public static final int NO_SET = -1;

  /** The values in a row's body before its attributes. */
  private static final int NODE_VALUES = 4;

  private RowValues() {}

  /** Copies a row's part of one table: one row of a category's own, and any number of a set's. */
  public static void copy(Row row, long nodeId, int setIndex, BinaryCopy copy) {
    WireReader body = row.body();
    for (int i = 0; i < NODE_VALUES + setIndex + 1; i++) {
      body.value();
    }
    List<Attribute> attributes = row.kind().attributes();
    if (setIndex == NO_SET) {
      copyScalars(attributes, body, copy.row().bigint(nodeId));
      return;
    }
    WireReader rows = body.inside();
    for (int position = 1; rows.hasMore(); position++) {
      copyScalars(
          attributes.get(setIndex).members(), rows, copy.row().bigint(nodeId).integer(position));
    }
  }

  private static void copyScalars(List<Attribute> attributes, WireReader in, BinaryCopy copy) {
    for (int i = 0; i < attributes.size(); i++) {
      Attribute attribute = attributes.get(i);
      if (attribute.type() == AttributeType.SET) {
        in.value();
      } else {
        copy.value(attribute, in);
      }
    }
  }
}
