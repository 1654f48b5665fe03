package dev.spillway.indexer.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.message.JobRef;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.row.Row;
import dev.spillway.common.wire.WireReader;
import dev.spillway.indexer.copy.BinaryCopy;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.tree.Subtype;
import dev.spillway.indexer.tree.Tree;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** Creates nodes, by COPY straight into their tables. */
final class Inserts {

  private final Handle handle;
  private final RunningJob job;
  private final Identity identity;
  private final List<TableRows> tables;

  Inserts(Handle handle, RunningJob job, Identity identity, List<TableRows> tables) {
    this.handle = handle;
    this.job = job;
    this.identity = identity;
    this.tables = tables;
  }

  void insert(List<NodeWrite> nodes, long fieldSet) {
    if (nodes.isEmpty()) {
      return;
    }
    giveIds(nodes);
    byte[] collection = identity.collection().getBytes(UTF_8);
    List<String> columns =
        List.of(
            "id",
            "parent_id",
            "created_order",
            "job_order",
            "job_offset",
            "line",
            "field_set",
            "subtype",
            "collection",
            identity.column(),
            "parent_key",
            "name",
            "extended_data");
    BinaryCopy.into(
        handle,
        "spillway.node",
        columns,
        copy -> {
          for (NodeWrite node : nodes) {
            copyNode(node, fieldSet, collection, copy);
          }
        });
    for (TableRows table : tables) {
      table.insert(handle, nodes);
    }
    new Tree(handle)
        .countChildren(nodes.stream().map(node -> node.parentOr(job.folderId())).toList());
  }

  private void copyNode(NodeWrite node, long fieldSet, byte[] collection, BinaryCopy copy) {
    copy.row()
        .bigint(node.id)
        .bigint(node.parentOr(job.folderId()))
        .bigint(node.createdOrder)
        .bigint(node.stamp.jobOrder());
    copy.bigint(node.stamp.offset()).bigint(node.row().line()).bigint(fieldSet);
    copy.integer(Subtype.RECORD.number()).text(collection).text(node.identity.getBytes(UTF_8));
    copyProperties(node, job.ref(), copy);
  }

  /** Copies a row's parent's key, name and ExtendedData. */
  static void copyProperties(NodeWrite node, JobRef job, BinaryCopy copy) {
    Row row = node.row();
    WireReader body = row.body();
    body.value();
    String parent = body.textOrNull();
    if (parent == null || node.link != null) {
      copy.absent();
    } else {
      copy.text(Identity.of(row.kind()).of(parent, job).getBytes(UTF_8));
    }
    copy.scalar(AttributeType.TEXT, body);
    if (node.extendedData == null) {
      copy.scalar(AttributeType.JSON, body);
    } else {
      copy.json(node.extendedData);
    }
  }

  private void giveIds(List<NodeWrite> nodes) {
    long id = new Tree(handle).newIds(identity.collection(), nodes.size());
    for (NodeWrite node : nodes) {
      node.id = id++;
    }
  }
}
