package dev.cosmoscassandra.retry.internal.call;

import static org.assertj.core.api.Assertions.assertThat;

import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import com.datastax.oss.driver.api.core.cql.ExecutionInfo;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import dev.cosmoscassandra.retry.internal.cql.RequestTraits;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class PagedReadTest {
  @Test
  void aHundredThousandEmptyPagesDoNotOverflowTheStack() {
    Queue<CompletableFuture<AsyncResultSet>> asked = new ArrayDeque<>();
    PagedRead.Pages pages =
        exchange -> {
          CompletableFuture<AsyncResultSet> page = new CompletableFuture<>();
          asked.add(page);
          return page;
        };
    CompletableFuture<AsyncResultSet> result =
        new PagedRead(RequestTraits.METADATA_READ, statement -> null, new FeedBacklogs(), pages)
            .from(SimpleStatement.newInstance("SELECT"));

    for (int i = 0; i < 100_000; i++) {
      asked.remove().complete(page(0, ByteBuffer.allocate(4).putInt(0, i)));
    }
    asked.remove().complete(page(3, null));

    assertThat(result).isCompletedWithValueMatching(page -> page.remaining() == 3);
  }

  private static AsyncResultSet page(int rows, ByteBuffer next) {
    ExecutionInfo info =
        fake(ExecutionInfo.class, Collections.singletonMap("getPagingState", next));
    return fake(
        AsyncResultSet.class,
        Map.of("remaining", rows, "hasMorePages", next != null, "getExecutionInfo", info));
  }

  private static <T> T fake(Class<T> type, Map<String, ?> answers) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> answers.get(method.getName())));
  }
}
