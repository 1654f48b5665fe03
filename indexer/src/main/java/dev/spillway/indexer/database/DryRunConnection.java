package dev.spillway.indexer.database;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.api.Internal;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.locks.ReentrantLock;
import org.jdbi.v3.core.ConnectionFactory;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * One connection whose transaction is never committed, lent to one thread at a time. The
 * transactions of its borrowers become savepoints, so the code that stores a load runs as it is.
 */
@Internal
public final class DryRunConnection implements ConnectionFactory {
  private interface Lent extends Connection {}

  /** What {@code set local} has set would outlast a savepoint. */
  private static final String COMMIT =
      """
      release begun; set local lock_timeout = 0; set local enable_seqscan = default; set local enable_hashjoin = default;
      set local enable_mergejoin = default; set local plan_cache_mode = default
      """;

  private final Connection real;
  private final ReentrantLock turn = new ReentrantLock();

  /**
   * Takes a connection of no pool, since that would close it after some errors that a savepoint
   * survives.
   */
  DryRunConnection(Connection real) throws SQLException {
    this.real = real;
    real.setAutoCommit(false);
  }

  /** Whether nothing that a handle writes will stay. */
  public static boolean isOf(Handle handle) {
    return handle.getConnection() instanceof Lent;
  }

  @Override
  @SuppressWarnings("LockNotBeforeTry") // Closing what is lent unlocks it.
  public Connection openConnection() throws SQLException {
    turn.lock();
    try {
      execute("savepoint lent");
    } catch (SQLException e) {
      turn.unlock();
      throw e;
    }
    return (Connection)
        Proxy.newProxyInstance(
            getClass().getClassLoader(), new Class<?>[] {Lent.class}, new Loan());
  }

  /** Undoes all, also while another thread is in a statement. */
  void close() {
    try {
      if (!turn.tryLock()) {
        real.abort(Runnable::run);
        return;
      }
      try (real) {
        real.rollback();
      } finally {
        turn.unlock();
      }
    } catch (SQLException lost) {
      // The server ends the transaction with the connection.
    }
  }

  private void execute(String sql) throws SQLException {
    try (Statement statement = real.createStatement()) {
      statement.execute(sql);
    }
  }

  private final class Loan implements InvocationHandler {
    private boolean autoCommit = true;
    private boolean closed;

    @Override
    public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments)
        throws Throwable {
      switch (method.getName()) {
        case "getAutoCommit" -> {
          return autoCommit;
        }
        case "setAutoCommit" -> setAutoCommit((Boolean) requireNonNull(arguments)[0]);
        case "commit" -> execute(COMMIT);
        case "rollback" -> execute("rollback to begun; release begun");
        case "close" -> giveBack();
        case "isClosed" -> {
          return closed;
        }
        default -> {
          try {
            return method.invoke(real, arguments);
          } catch (InvocationTargetException e) {
            throw requireNonNull(e.getCause());
          }
        }
      }
      return null;
    }

    private void setAutoCommit(boolean wanted) throws SQLException {
      if (autoCommit && !wanted) {
        execute("savepoint begun");
      }
      autoCommit = wanted;
    }

    private void giveBack() throws SQLException {
      if (closed) {
        return;
      }
      closed = true;
      try {
        execute("release lent");
      } catch (SQLException afterAFailedStatement) {
        execute("rollback to lent; release lent");
      } finally {
        turn.unlock();
      }
    }
  }
}
