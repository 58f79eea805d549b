package dev.cosmoscassandra.spark.internal.budget;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.cosmoscassandra.retry.internal.TableName;
import dev.cosmoscassandra.retry.internal.call.TableTraffic;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;

class SharedBudgetTest {
  private final Semaphore answers = new Semaphore(0);

  private byte[] slowDriver(byte[] report) throws InterruptedException {
    answers.acquire();
    return Wire.encode(
        new Grant[] {new Grant(Wire.decode(report, Report.class).lines.get(0).limit / 3, 3, null)});
  }

  @Test
  void whileTheDriverIsSlowAnExecutorGoesOnWithAGuessAndThenWithItsLastShare() {
    TableTraffic traffic = TableTraffic.of("slow driver", new TableName("ks", "t"));
    try (SharedBudget budget = SharedBudget.start("1", 10, this::slowDriver)) {
      budget.join(traffic, 900, true);
      budget.use(traffic);
      await().until(answers::hasQueuedThreads);
      assertThat(traffic.pacer().cap()).isEqualTo(90);

      answers.release();
      await().until(() -> traffic.pacer().cap() == 300 && answers.hasQueuedThreads());
      budget.use(traffic);

      assertThat(traffic.pacer().cap()).isEqualTo(300);
    } finally {
      answers.release(10);
    }
    assertThat(traffic.pacer().cap()).isInfinite();
  }
}
