package dev.tfbundle.pack.cache;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.json.JsonWriter;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** Records each answer from the network, so that an offline run can be given the same one. */
public record MetadataCache(DownloadCache cache, boolean isOffline) {
  /** An answer of "there is none" is remembered too. {@code what} names it if it is missing. */
  public <T> Optional<T> through(
      String key,
      String what,
      Supplier<Optional<T>> ask,
      Function<T, Object> encode,
      Function<Json, T> decode) {
    if (isOffline) {
      Json answer = cache.recall(key).orElseThrow(() -> missing(what)).get("answer");
      return answer.isPresent() ? Optional.of(decode.apply(answer)) : Optional.empty();
    }
    Optional<T> answer = ask.get();
    cache.remember(key, JsonWriter.object("answer", answer.map(encode).orElse(null)));
    return answer;
  }

  public static Failure missing(String what) {
    return new Failure(what + " is not in the cache. Build once without -offline to fetch it.");
  }
}
