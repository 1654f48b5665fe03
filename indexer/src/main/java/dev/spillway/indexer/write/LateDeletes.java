package dev.spillway.indexer.write;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.row.Property;
import dev.spillway.indexer.callback.NodeCallback;
import dev.spillway.indexer.callback.NodeChange;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.CategoryRows;
import dev.spillway.indexer.category.Region;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.database.Transactions;
import dev.spillway.indexer.history.Part;
import dev.spillway.indexer.stamp.Fields;
import dev.spillway.indexer.stamp.NodeStamps;
import dev.spillway.indexer.stamp.Stamp;
import dev.spillway.indexer.tree.Node;
import dev.spillway.indexer.tree.Subtype;
import dev.spillway.indexer.tree.Tree;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;

/**
 * Carries out deletes that have arrived after a later record of their key. In the order of the
 * jobs, that record would have made a new node. So the node stays, and loses all that came before
 * the delete. Callbacks hear of that as an update.
 */
final class LateDeletes {
  /** How a field that is a column of the node is emptied. */
  private static final Map<String, String> EMPTY =
      Map.of(
          Fields.NAME,
          "name = null",
          Fields.PARENT,
          "parent_key = null",
          Fields.of(Property.SUBTYPE),
          "subtype = " + Subtype.RECORD.number(),
          Fields.of(Property.DESCRIPTION),
          "description = null",
          Fields.of(Property.URL),
          "url = null",
          Fields.of(Property.ORIGINAL),
          "original_key = null, original_id = null",
          Fields.of(Property.VERSIONS),
          "version_num = null");

  private record Loss(NodeStamps stamps, Set<String> fields) {}

  private final Writing writing;
  private final Handle handle;
  private final Map<Long, Loss> losses = new TreeMap<>();

  LateDeletes(Writing writing) {
    this.writing = writing;
    this.handle = writing.handle();
  }

  /** Takes a node that the transaction has locked. */
  void add(long id, NodeStamps stamps, Stamp delete) {
    if (stamps.oldest().isBefore(delete) || stamps.isEditedSince(Instant.EPOCH)) {
      losses.put(id, new Loss(stamps, stamps.forgetBefore(delete)));
    }
  }

  /** Returns the nodes for which a callback or a constraint has refused this, with its reason. */
  Map<Long, String> write() {
    Map<Long, String> refused = new TreeMap<>();
    for (Node node : new Tree(handle).find(List.copyOf(losses.keySet())).values()) {
      Loss loss = requireNonNull(losses.get(node.id()));
      String extendedData =
          loss.fields().stream().anyMatch(Fields::isExtendedData)
              ? loss.stamps().extendedDataLeft(node.extendedDataJson())
              : node.extendedDataJson();
      List<NodeChange> change =
          List.of(
              new NodeChange(
                  node.id(),
                  node.collection(),
                  node.key(),
                  loss.fields().contains(Fields.NAME) ? null : node.name(),
                  extendedData,
                  Map.of()));
      writing.callbacks().before(NodeCallback.Action.UPDATE, change);
      change.get(0).refusal().ifPresent(why -> refused.put(node.id(), why));
      if (!refused.containsKey(node.id())) {
        empty(node.id(), loss, change.get(0).changedExtendedData().orElse(extendedData))
            .ifPresent(why -> refused.put(node.id(), why));
      }
      if (!refused.containsKey(node.id())) {
        writing.callbacks().after(NodeCallback.Action.UPDATE, change, handle);
      }
    }
    losses.keySet().removeAll(refused.keySet());
    return refused;
  }

  /** The nodes that have lost a field. */
  Set<Long> changed() {
    return losses.keySet().stream()
        .filter(id -> !requireNonNull(losses.get(id)).fields().isEmpty())
        .collect(Collectors.toSet());
  }

  private Optional<String> empty(long id, Loss loss, String extendedData) {
    return Transactions.unlessRefused(
            handle,
            () -> {
              writing.history().before(Part.NODE, List.of(id));
              writing.history().before(Part.VERSIONS, List.of(id));
              emptyCategories(id, loss);
              emptyNode(id, loss, extendedData);
              new Tree(handle)
                  .markChanged(
                      writing.history().order(), loss.fields().isEmpty() ? List.of() : List.of(id));
            })
        .map(SqlErrors::refusal);
  }

  private void emptyCategories(long id, Loss loss) {
    RegionMap map = new RegionMap(handle);
    for (Category category :
        loss.fields().stream()
            .flatMap(field -> Fields.categoryOf(field).stream())
            .distinct()
            .sorted()
            .flatMap(name -> map.findAndHold(name).stream())
            .toList()) {
      writing.history().before(category, List.of(id));
      if (!loss.stamps().isSet(Fields.category(category.name()))) {
        new CategoryRows(handle, category).remove(id);
        continue;
      }
      for (Region region : category.regionsIn("")) {
        if (loss.fields().contains(Fields.attribute(category.name(), region.attribute()))) {
          if (region.isSet()) {
            category
                .withInnerSets(region)
                .forEach(
                    set ->
                        handle.execute("delete from " + set.sqlTable() + " where node_id = ?", id));
          } else {
            handle.execute(
                "update "
                    + region.sqlTable()
                    + " set "
                    + Identifiers.quote(region.column())
                    + " = null where node_id = ?",
                id);
          }
        }
      }
    }
  }

  private void emptyNode(long id, Loss loss, String extendedData) {
    NodeStamps stamps = loss.stamps();
    handle.execute(
        "update spillway.node set stamps = ?::jsonb, field_set = ?, job_order = ?, job_offset = ?, extended_data = ?::jsonb, edited = null, modified = now()%s where id = ?"
            .formatted(
                loss.fields().stream()
                    .filter(EMPTY::containsKey)
                    .map(field -> ", " + EMPTY.get(field))
                    .collect(joining())),
        stamps.toJson(writing.job().unfinishedSyncsBefore(stamps.newest().jobOrder())),
        stamps.newestFieldSet(),
        stamps.newest().jobOrder(),
        stamps.newest().offset(),
        extendedData,
        id);
    if (loss.fields().contains(Fields.of(Property.VERSIONS))) {
      handle.execute("delete from spillway.version where node_id = ?", id);
    }
    new Tree(handle)
        .move(
            """
        select n.id, folder.id from spillway.node n, spillway.job join spillway.node folder on folder.id = job.folder_id
        where n.id = %d and n.parent_key is null and job.job_order = %d and folder.parent_id = 2000
        """
                .formatted(id, stamps.oldest().jobOrder()));
  }
}
