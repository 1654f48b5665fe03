package dev.spillway.indexer.write;

import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.stamp.Stamp;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;

/**
 * A node for which the hash of its last record can speak: only one kind of record has set it, and
 * nobody has edited it.
 *
 * @param stamp the one in its row
 */
record IntactNode(long id, Stamp stamp, long parent) {
  /** SQL for whether a node is one. */
  static final String CONDITION = "stamps is null and edited is null";

  /** SQL for a node as bytes. Thousands of rows cost far more than one with all of these. */
  static final String PACKED =
      "int8send(id) || int8send(job_order) || int8send(job_offset) || int8send(parent_id)";

  static List<IntactNode> unpack(byte[] packed) {
    List<IntactNode> nodes = new ArrayList<>(packed.length / (4 * Long.BYTES));
    for (ByteBuffer in = ByteBuffer.wrap(packed); in.hasRemaining(); ) {
      nodes.add(new IntactNode(in.getLong(), new Stamp(in.getLong(), in.getLong()), in.getLong()));
    }
    return nodes;
  }

  /**
   * Those of some nodes' parents that are groups with their values, as are all groups around them.
   * A job that was stopped may have left a group without any.
   */
  static Set<Long> wholeGroups(Handle handle, Collection<IntactNode> nodes) {
    return handle
        .select(
            """
            with recursive up (start, id) as (
              select id, id from unnest(?) id
              union
              select start, (select parent_id from spillway.node where id = up.id and collection is not null) from up)
            select start from up, lateral (select * from spillway.node where id = up.id and collection is not null offset 0) n
            group by start having bool_and(field_set is not null and edited is null)
            """,
            new Ids(nodes.stream().map(IntactNode::parent).collect(Collectors.toSet())))
        .mapTo(Long.class)
        .set();
  }
}
