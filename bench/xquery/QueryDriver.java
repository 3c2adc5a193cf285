import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;

/** Speaks the protocol of peers.ts for an engine on the JVM. */
abstract class QueryDriver {
  interface Query {
    void writeTo(OutputStream out) throws Exception;
  }

  /** Counts the bytes of a result, and keeps none. */
  static final class Counter extends OutputStream {
    long bytes;

    @Override public void write(int b) { bytes++; }
    @Override public void write(byte[] b, int from, int length) { bytes += length; }
  }

  abstract Query compile(String text) throws Exception;

  private static double time(Query query, Counter counter) throws Exception {
    long start = System.nanoTime();
    query.writeTo(counter);
    return (System.nanoTime() - start) / 1e6;
  }

  final void serve(String version) throws Exception {
    System.out.println("ready " + version);
    BufferedReader requests = new BufferedReader(new InputStreamReader(System.in));
    for (String line; (line = requests.readLine()) != null; ) {
      String[] fields = line.split(" ");
      double warmingMs = Double.parseDouble(fields[0]);
      double timingMs = Double.parseDouble(fields[1]);
      Query query = compile(new String(Base64.getDecoder().decode(fields[2]), StandardCharsets.UTF_8));
      Counter counter = new Counter();
      double firstMs = time(query, counter);
      System.out.println("first " + firstMs + " " + counter.bytes);
      List<Double> times = new ArrayList<>();
      if (firstMs > warmingMs + timingMs) times.add(firstMs);
      else {
        for (double spent = firstMs; spent < warmingMs; ) spent += time(query, counter);
        for (double spent = 0; spent < timingMs; spent += times.get(times.size() - 1)) times.add(time(query, counter));
      }
      Collections.sort(times);
      System.out.println("warm " + times.get(times.size() / 2));
    }
  }
}
