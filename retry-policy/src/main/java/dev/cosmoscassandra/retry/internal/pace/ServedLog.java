package dev.cosmoscassandra.retry.internal.pace;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;

/**
 * The recent charges, filed under the time at which each request was sent: that follows the
 * service's meter at any latency, which the time of the reply does not.
 */
final class ServedLog {
  /** Fewer requests than this say little about a rate, however long they took. */
  private static final int SAMPLE = 12;

  private static final double SLOT_SECONDS = 0.002;
  private static final double KEPT_SECONDS = 3;

  private final Deque<Slot> slots = new ArrayDeque<>();

  void add(double sentAt, double charge) {
    Slot slot = slots.peekLast();
    if (slot == null || sentAt >= slot.start + SLOT_SECONDS) {
      slot = new Slot(sentAt);
      slots.addLast(slot);
      while (slots.size() > 2 * SAMPLE && slots.getFirst().start < sentAt - KEPT_SECONDS) {
        slots.removeFirst();
      }
    } else if (sentAt < slot.start) {
      for (Iterator<Slot> older = slots.descendingIterator();
          older.hasNext() && sentAt < slot.start; ) {
        slot = older.next();
      }
    }
    slot.requestUnits += charge;
    slot.requests++;
  }

  /**
   * RU/s over the second before {@code end}, which is the service's unit of metering, or over the
   * last {@link #SAMPLE} requests if those took longer.
   */
  double rateBefore(double end) {
    double requestUnits = 0;
    int requests = 0;
    double start = end - 1;
    for (Iterator<Slot> older = slots.descendingIterator(); older.hasNext(); ) {
      Slot slot = older.next();
      if (slot.start >= end) {
        continue;
      }
      if (slot.start < start && requests >= SAMPLE) {
        break;
      }
      start = Math.min(start, slot.start);
      requestUnits += slot.requestUnits;
      requests += slot.requests;
    }
    return requestUnits / (end - start);
  }

  void clear() {
    slots.clear();
  }

  private static final class Slot {
    final double start;
    double requestUnits;
    int requests;

    Slot(double start) {
      this.start = start;
    }
  }
}
