import org.basex.core.Context;
import org.basex.core.cmd.Check;
import org.basex.core.cmd.Set;
import org.basex.core.cmd.XQuery;
import org.basex.util.Prop;

/** BaseX queries a database with its default indexes. It has no way to compile a query once for several runs. */
public final class BasexDriver extends QueryDriver {
  private final Context context = new Context();

  @Override
  Query compile(String text) {
    return out -> new XQuery(text).execute(context, out);
  }

  public static void main(String[] args) throws Exception {
    BasexDriver driver = new BasexDriver();
    new Set("chop", false).execute(driver.context);
    new Set("serializer", "indent=no").execute(driver.context);
    // This opens the document's database, and creates it the first time.
    new Check(args[0]).execute(driver.context);
    driver.serve(Prop.VERSION);
  }
}
