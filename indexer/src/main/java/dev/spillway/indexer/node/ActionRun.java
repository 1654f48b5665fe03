package dev.spillway.indexer.node;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.value.Assoc;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.subtype.Action;
import dev.spillway.indexer.subtype.ActionCall;
import dev.spillway.indexer.subtype.NodeType;
import dev.spillway.indexer.tree.Node;
import dev.spillway.indexer.tree.Subtypes;
import dev.spillway.indexer.tree.Tree;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.jdbi.v3.core.Handle;

/** One run of a plug-in's action, inside one transaction. */
final class ActionRun implements ActionCall {
  private final Handle handle;
  private final Node node;
  private final Assoc parameters;
  private final Assoc extendedData;
  private final NodeEdit edit = new NodeEdit();
  private String answer = "";

  private ActionRun(Handle handle, Node node, Assoc parameters) {
    this.handle = handle;
    this.node = node;
    this.parameters = parameters;
    this.extendedData = node.extendedData();
  }

  static ActionResult perform(
      Handle handle, Callbacks callbacks, long id, String name, Map<String, ?> given) {
    Tree tree = new Tree(handle);
    tree.lockShape(); // It may rename the node, and that lock comes before the node's.
    Node node = tree.hold(id);
    Action action = find(node, name);
    ActionRun run = new ActionRun(handle, node, action.arguments(given));
    try {
      action.handler().run(run);
    } catch (SQLException e) {
      throw SqlErrors.unchecked(e);
    } catch (RuntimeException | LinkageError e) {
      throw e instanceof Failure refusal
          ? refusal
          : Failure.outside("the action " + name + " failed", e);
    }
    if (!run.extendedData.equals(node.extendedData())) {
      run.edit.extendedData(run.extendedData);
    }
    if (run.edit.extendedData != null || !run.edit.columns.isEmpty()) {
      new Editor(handle, callbacks).update(id, run.edit);
    }
    return new ActionResult(NodeDetails.read(handle, id), run.answer);
  }

  private static Action find(Node node, String name) {
    List<Action> all =
        Subtypes.added(node.subtype()).stream().flatMap(NodeType::allActions).toList();
    return all.stream()
        .filter(action -> action.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                Failure.absent(
                    "node "
                        + node.id()
                        + " is "
                        + Subtypes.one(node.subtype())
                        + ", which has no action "
                        + Phrases.quote(name)
                        + (all.isEmpty()
                            ? ""
                            : "\n"
                                + Suggestion.offer(
                                    name, all.stream().map(Action::name).toList()))));
  }

  @Override
  public long id() {
    return node.id();
  }

  @Override
  public String name() {
    return node.title();
  }

  @Override
  public Assoc parameters() {
    return parameters;
  }

  @Override
  public Assoc extendedData() {
    return extendedData;
  }

  @Override
  public void rename(String name) {
    edit.name(name);
  }

  @Override
  public void answer(String text) {
    answer = text;
  }

  @Override
  public Connection connection() {
    return handle.getConnection();
  }
}
