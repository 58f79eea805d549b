package dev.cosmoscassandra.retry.internal.pace;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.PriorityQueue;

/**
 * The requests that wait for one range, in slices of it that take turns. If the range spans several
 * partitions after all, that evens out their load from one second to the next. A hot key does not
 * hold up the others, and a retry goes ahead of all.
 *
 * <p>A slice gets turns in proportion to the requests that it has lately brought, by stride
 * scheduling. Equal turns would leave a busy partition's rows to pile up for the end of the job.
 */
final class SliceRotation {
  private static final int REMEMBERED_REQUESTS = 8192;

  private final int count;
  private final Map<Integer, Slice> slices = new HashMap<>();
  private final PriorityQueue<Slice> turns =
      new PriorityQueue<>(Comparator.comparingDouble(slice -> slice.turn));
  private final Deque<Ticket> retries = new ArrayDeque<>(2);
  private double arrivals;
  private double turn;

  SliceRotation(int count) {
    this.count = count;
  }

  /** {@code fraction} is the request's place within the range, from 0 to 1. */
  void add(Ticket ticket, double fraction) {
    if (ticket.retry) {
      retries.addLast(ticket);
      return;
    }
    Slice slice = slices.computeIfAbsent((int) (fraction * count), key -> new Slice());
    slice.arrivals++;
    if (++arrivals > REMEMBERED_REQUESTS) {
      arrivals /= 2;
      slices.values().forEach(each -> each.arrivals /= 2);
    }
    if (slice.tickets.isEmpty()) {
      slice.turn = Math.max(slice.turn, turn);
      turns.add(slice);
    }
    slice.tickets.addLast(ticket);
  }

  /** Drops abandoned requests from the head, and returns whether any is left. */
  boolean hasNext() {
    while (!(retries.isEmpty() && turns.isEmpty())) {
      if (!(retries.isEmpty() ? turns.element().tickets : retries).getFirst().isAbandoned()) {
        return true;
      }
      next();
    }
    return false;
  }

  Ticket next() {
    if (!retries.isEmpty()) {
      return retries.removeFirst();
    }
    Slice slice = turns.remove();
    turn = slice.turn;
    slice.turn += 1 / Math.max(slice.arrivals / arrivals, 0.5 / count);
    Ticket ticket = slice.tickets.removeFirst();
    if (!slice.tickets.isEmpty()) {
      turns.add(slice);
    }
    return ticket;
  }

  private static final class Slice {
    final Deque<Ticket> tickets = new ArrayDeque<>(2);
    double arrivals;
    double turn;
  }
}
