package dev.cosmoscassandra.retry.internal.call;

import dev.cosmoscassandra.retry.internal.Timer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Sends this JVM's writes to one account in the order of their submission, wherever they overlap:
 * the same row, a partition and its rows, a table and its TRUNCATE.
 *
 * <p>Cassandra orders writes by the client's timestamp. Whether Cosmos does is not documented, and
 * no timestamp protects from a TRUNCATE. Without this order, a write that was throttled would
 * overwrite a later one that was not.
 *
 * <p>The latest write of each scope hangs in a tree, under the path that {@link
 * RequestTraits#scopes} gives. This object's lock guards the tree and all places in it.
 */
final class WriteOrder {
  private final Branch root = new Branch();

  /** One write's place in line. */
  static final class Place {
    private final List<List<Object>> scopes;
    private final Runnable onTurn;
    private @Nullable List<Place> successors;
    private int predecessors;
    private boolean left;
    private volatile boolean stuck;

    /** {@code onTurn} is run, on the timer's thread, only for a write that had to wait. */
    Place(List<List<Object>> scopes, Runnable onTurn) {
      this.scopes = scopes;
      this.onTurn = onTurn;
    }

    /** Whether a write ahead of it was given up at the deadline. */
    boolean isBehindFailure() {
      return stuck;
    }
  }

  /** Puts a write in line, and returns whether it may go now. */
  synchronized boolean enter(Place place) {
    if (place.left) {
      return false; // it was cancelled on the way in
    }
    for (List<Object> scope : place.scopes) {
      Branch branch = root;
      for (Object step : scope) {
        follow(branch.latest, place);
        branch = branch.child(step);
      }
      followAll(branch, place);
      // Whatever comes later waits for this write, and so for all that this write waits for.
      branch.children = null;
      branch.latest = place;
    }
    return place.predecessors == 0;
  }

  /** Takes out a write that can no longer land. */
  synchronized void leave(Place place, boolean metDeadline) {
    if (place.left) {
      return;
    }
    place.left = true;
    place.stuck = metDeadline;
    if (place.predecessors > 0) {
      return; // its successors still have to wait for its predecessors
    }
    Deque<Place> leaving = new ArrayDeque<>(1);
    for (Place gone = place; gone != null; gone = leaving.poll()) {
      for (List<Object> scope : gone.scopes) {
        remove(root, scope, 0, gone);
      }
      for (Place next :
          gone.successors == null ? Collections.<Place>emptyList() : gone.successors) {
        next.stuck = next.stuck || gone.stuck;
        if (--next.predecessors == 0) {
          if (next.left) {
            leaving.add(next);
          } else {
            Timer.after(0, next.onTurn);
          }
        }
      }
    }
  }

  synchronized boolean isEmpty() {
    return root.isEmpty();
  }

  private static void followAll(Branch branch, Place place) {
    follow(branch.latest, place);
    if (branch.children != null) {
      branch.children.values().forEach(child -> followAll(child, place));
    }
  }

  private static void follow(@Nullable Place earlier, Place place) {
    if (earlier != null && earlier != place) {
      if (earlier.successors == null) {
        earlier.successors = new ArrayList<>(1);
      }
      earlier.successors.add(place);
      place.predecessors++;
    }
  }

  private static void remove(Branch branch, List<Object> scope, int depth, Place place) {
    if (depth == scope.size()) {
      branch.latest = branch.latest == place ? null : branch.latest;
    } else if (branch.children != null) {
      Branch child = branch.children.get(scope.get(depth));
      if (child != null) {
        remove(child, scope, depth + 1, place);
        if (child.isEmpty()) {
          branch.children.remove(scope.get(depth));
        }
      }
    }
  }

  private static final class Branch {
    @Nullable Place latest;
    @Nullable Map<Object, Branch> children;

    Branch child(Object step) {
      if (children == null) {
        children = new HashMap<>(2);
      }
      return children.computeIfAbsent(step, key -> new Branch());
    }

    boolean isEmpty() {
      return latest == null && (children == null || children.isEmpty());
    }
  }
}
