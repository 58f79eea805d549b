package dev.cosmoscassandra.retry.model;

import dev.cosmoscassandra.emulator.CqlError;
import dev.cosmoscassandra.retry.model.Step.Form;
import dev.cosmoscassandra.retry.model.Step.Then;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** Makes a history from a seed, with only such faults as the session promises to cope with. */
final class HistoryGenerator {
  private static final int STEPS = 20;
  private static final int TRUNCATING_SEEDS = 8;
  private static final List<CqlError> ERRORS =
      List.of(
          CqlError.WRITE_TIMEOUT,
          CqlError.UNAVAILABLE,
          CqlError.WRITE_FAILURE,
          CqlError.SERVER_ERROR);

  private final long seed;
  private final Random random;
  private final List<Account> accounts;

  /** The step that is a TRUNCATE, or zero. It is slow, so only one seed in a few has one. */
  private final int truncateAt;

  /**
   * A history either drops connections or holds requests. With both, a held request could land
   * later after the loss of its connection than the session allows for.
   */
  private final boolean drops;

  /** Every value is new, so that a lost or doubled write cannot hide behind another. */
  private int lastValue = 10;

  private HistoryGenerator(long seed) {
    this.seed = seed;
    // Random's first numbers are alike for neighbouring seeds.
    random = new Random(new SplittableRandom(seed).nextLong());
    accounts = pick(List.of(List.of(Account.A), List.of(Account.B), List.of(Account.A, Account.B)));
    truncateAt = seed % TRUNCATING_SEEDS == 0 ? 3 + random.nextInt(STEPS - 6) : 0;
    drops = random.nextBoolean();
  }

  static History generate(long seed) {
    HistoryGenerator generator = new HistoryGenerator(seed);
    List<Step> steps = new ArrayList<>();
    for (int number = 1; number <= STEPS; number++) {
      steps.add(generator.step(number));
    }
    return new History(seed, Stream.of(0, 1, 2).map(generator::partition).toList(), steps);
  }

  private Step step(int number) {
    Account account = pick(accounts);
    Form form = pick(List.of(Form.PREPARED, Form.PREPARED, Form.SIMPLE, Form.LITERAL));
    int choice = random.nextInt(20);
    boolean spansPartitions = false;
    List<Write> writes;
    if (number == truncateAt) {
      writes = List.of(Writes.truncate());
    } else if (choice < 2) {
      // No sum of other powers of three equals one of them, or twice one.
      writes = List.of(new Writes(key(0), 0, 0).count((long) Math.pow(3, number)));
    } else if (choice < 5 && account.honoursClientTimestamps()) {
      writes = List.of(withOwnWriteTime(number));
    } else if (choice < 17) {
      Writes on = new Writes(key(random.nextInt(5) == 0 ? 1 : 0), ttl(), 0);
      writes = List.of(random.nextInt(10) == 0 ? deletion(on) : anyOnRow(on));
    } else {
      spansPartitions = random.nextBoolean();
      writes = batch(spansPartitions);
    }
    Then then =
        random.nextInt(25) == 0 ? Then.CLOSE : random.nextInt(4) == 0 ? Then.AWAIT : Then.GO_ON;
    Step plain =
        new Step(number, account, writes, spansPartitions, form, Mishap.NONE, pick(ERRORS), then);
    return new Step(
        number, account, writes, spansPartitions, form, mishap(plain), plain.error(), then);
  }

  private Mishap mishap(Step step) {
    if (step.spansPartitions() && step.form() == Form.PREPARED && random.nextBoolean()) {
      return Mishap.THROTTLED_BETWEEN_PARTITIONS;
    } else if (step.number() == truncateAt && random.nextBoolean()) {
      // Few seeds truncate, so those favour the faults under which it can erase later writes.
      return drops ? Mishap.DROP_THEN_LATE : Mishap.REQUEST_HELD;
    } else if (step.number() != truncateAt && random.nextInt(4) != 0) {
      return Mishap.NONE;
    }
    List<Mishap> possible =
        new ArrayList<>(
            List.of(
                Mishap.THROTTLED,
                Mishap.THROTTLED,
                Mishap.REJECTED,
                Mishap.ERROR_BEFORE,
                Mishap.ERROR_AFTER,
                Mishap.ERROR_THEN_LATE,
                Mishap.REPLY_HELD));
    possible.addAll(
        drops
            ? List.of(Mishap.DROP_BEFORE, Mishap.DROP_AFTER, Mishap.DROP_THEN_LATE)
            : Collections.nCopies(3, Mishap.REQUEST_HELD));
    if (truncateAt == 0 && step.account().honoursClientTimestamps() && step.isRepeatable()) {
      possible.add(Mishap.ERROR_THEN_VERY_LATE);
      possible.add(drops ? Mishap.DROP_THEN_VERY_LATE : Mishap.ERROR_THEN_VERY_LATE);
    }
    // Silence costs ten request timeouts, so it is rare.
    return truncateAt == 0 && random.nextInt(30) == 0 ? Mishap.SILENCE_THEN_LATE : pick(possible);
  }

  /** Write times go up and down, never tie, and have a partition to themselves. */
  private Write withOwnWriteTime(int number) {
    Writes on = new Writes(key(2), ttl(), 1000L * (1 + random.nextInt(9)) + 10L * number);
    return random.nextInt(6) == 0 ? deletion(on) : withoutReading(on);
  }

  /** A throttle can cut a batch short between partitions, so such a batch is repeatable. */
  private List<Write> batch(boolean spansPartitions) {
    Writes first = new Writes(new RowKey(partition(0), 0), ttl(), 0);
    Writes second = new Writes(new RowKey(partition(spansPartitions ? 1 : 0), 1), ttl(), 0);
    return List.of(
        withoutReading(first), spansPartitions ? withoutReading(second) : anyOnRow(second));
  }

  private Write anyOnRow(Writes on) {
    return switch (random.nextInt(14)) {
      case 0, 1 -> on.append(next());
      case 2 -> on.prepend(next());
      case 3 -> on.setAt(random.nextInt(2), next());
      case 4 -> on.deleteAt(random.nextInt(2));
      case 5 ->
          on.removeFromList(
              List.of(lastValue - random.nextInt(3), lastValue - 3 - random.nextInt(6)));
      default -> withoutReading(on);
    };
  }

  /** A write whose result depends on its timestamp alone, and not on what the row holds. */
  private Write withoutReading(Writes on) {
    int small = random.nextInt(3);
    return switch (random.nextInt(13)) {
      case 0 -> on.insert(next());
      case 1, 2 -> on.insert(next(), List.of(next(), next()), Set.of(small), Map.of(small, next()));
      case 3 -> on.setValue(next());
      case 4, 5 -> on.setList(List.of(next(), next()));
      case 6 -> on.setSet(Set.of(small));
      case 7 -> on.addToSet(small);
      case 8 -> on.removeFromSet(small);
      case 9 -> on.put(small, next());
      case 10 -> on.putAll(Map.of(small, next()));
      case 11 -> on.deleteFromMap(small);
      default -> on.deleteColumns();
    };
  }

  private Write deletion(Writes on) {
    return pick(List.of(on.deleteRow(), on.deleteRange(), on.deletePartition()));
  }

  private RowKey key(int partition) {
    return new RowKey(partition(partition), random.nextInt(2));
  }

  private long partition(int index) {
    return seed * 10 + index;
  }

  private int ttl() {
    return random.nextInt(4) == 0 ? Writes.TTL_STEP * (1 + random.nextInt(5)) : 0;
  }

  private int next() {
    return ++lastValue;
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
