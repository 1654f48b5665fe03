package dev.spillway.indexer.copy;

import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.row.Row;
import dev.spillway.common.wire.WireReader;
import java.util.List;

/** Takes the values of a packed row to COPY, without making objects of them. */
public final class RowValues {
  /** The values in a row's body before its attributes. */
  private static final int NODE_VALUES = 4;

  private final int[] way;
  private final int[] positions;
  private final BinaryCopy copy;

  /**
   * Prepares to copy one table's part of some rows.
   *
   * @param way the index of each set among the attributes around it, down to the table's own; none
   *     for a category's table
   */
  public RowValues(List<Integer> way, BinaryCopy copy) {
    this.way = way.stream().mapToInt(Integer::intValue).toArray();
    this.positions = new int[way.size()];
    this.copy = copy;
  }

  /** Copies one row of a category's own table, or any number of a set's. */
  public void copy(Row row, long nodeId) {
    WireReader body = row.body();
    for (int i = 0; i < NODE_VALUES; i++) {
      body.value();
    }
    copy(row.kind().attributes(), body, 0, nodeId);
  }

  /** Reads one value for each attribute. */
  private void copy(List<Attribute> attributes, WireReader in, int depth, long nodeId) {
    if (depth == way.length) {
      copy.row().bigint(nodeId);
      for (int position : positions) {
        copy.integer(position);
      }
    }
    for (int i = 0; i < attributes.size(); i++) {
      Attribute attribute = attributes.get(i);
      if (depth == way.length && attribute.type() != AttributeType.SET) {
        copy.value(attribute, in);
        continue;
      }
      in.value();
      if (depth < way.length && i == way[depth]) {
        positions[depth] = 1;
        for (WireReader rows = in.inside(); rows.hasMore(); positions[depth]++) {
          copy(attribute.members(), rows, depth + 1, nodeId);
        }
      }
    }
  }
}
