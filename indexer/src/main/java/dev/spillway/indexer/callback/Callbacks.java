package dev.spillway.indexer.callback;

import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Failure;
import dev.spillway.indexer.database.SqlErrors;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import org.jdbi.v3.core.Handle;

/** Some callbacks, called in turn. */
public final class Callbacks {
  private final List<NodeCallback> callbacks;

  public Callbacks(List<NodeCallback> callbacks) {
    this.callbacks = List.copyOf(callbacks);
  }

  /** Those on the class path. */
  public static Callbacks installed() {
    try {
      return new Callbacks(
          ServiceLoader.load(NodeCallback.class).stream()
              .map(ServiceLoader.Provider::get)
              .toList());
    } catch (ServiceConfigurationError e) {
      throw Failure.usage("a plug-in's callback cannot be loaded: " + Failure.reason(e));
    }
  }

  /**
   * The same callbacks for a dry run. They may refuse or alter a change, and hear of none as made.
   */
  @Internal
  public Callbacks onlyBefore() {
    return new Callbacks(
        callbacks.stream()
            .<NodeCallback>map(
                callback ->
                    new NodeCallback() {
                      @Override
                      public void before(Action action, List<NodeChange> changes) {
                        callback.before(action, changes);
                      }
                    })
            .toList());
  }

  /** If so, nothing need be gathered for them. */
  public boolean areNone() {
    return callbacks.isEmpty();
  }

  public void before(NodeCallback.Action action, List<NodeChange> changes) {
    for (NodeCallback callback : changes.isEmpty() ? List.<NodeCallback>of() : callbacks) {
      try {
        callback.before(action, Collections.unmodifiableList(changes));
      } catch (RuntimeException | LinkageError e) {
        throw failed(callback, e);
      }
    }
  }

  /** The same, for changes that happen all or not at all. */
  public void beforeAll(NodeCallback.Action action, List<NodeChange> changes) {
    before(action, changes);
    for (NodeChange change : changes) {
      if (change.refusal().isPresent()) {
        throw Failure.conflict(
            (change.id() == 0 ? "" : "node " + change.id() + ": ") + change.refusal().get());
      }
    }
  }

  @Internal
  public void after(NodeCallback.Action action, List<NodeChange> changes, Handle handle) {
    for (NodeCallback callback : changes.isEmpty() ? List.<NodeCallback>of() : callbacks) {
      try {
        callback.after(action, Collections.unmodifiableList(changes), handle.getConnection());
      } catch (SQLException e) {
        throw SqlErrors.unchecked(e);
      } catch (RuntimeException | LinkageError e) {
        throw failed(callback, e);
      }
    }
  }

  private static Failure failed(NodeCallback callback, Throwable e) {
    return Failure.outside("the callback " + callback.getClass().getName() + " failed", e);
  }
}
