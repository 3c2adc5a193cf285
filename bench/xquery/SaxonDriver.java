import java.io.File;
import net.sf.saxon.s9api.Processor;
import net.sf.saxon.s9api.Serializer;
import net.sf.saxon.s9api.XQueryEvaluator;
import net.sf.saxon.s9api.XQueryExecutable;
import net.sf.saxon.s9api.XdmNode;

/** Saxon holds the document in memory, and compiles each query once. */
public final class SaxonDriver extends QueryDriver {
  private final Processor processor = new Processor(false);
  private XdmNode document;

  @Override
  Query compile(String text) throws Exception {
    XQueryExecutable executable = processor.newXQueryCompiler().compile(text);
    return out -> {
      XQueryEvaluator evaluator = executable.load();
      evaluator.setContextItem(document);
      Serializer serializer = processor.newSerializer(out);
      serializer.setOutputProperty(Serializer.Property.OMIT_XML_DECLARATION, "yes");
      evaluator.run(serializer);
    };
  }

  public static void main(String[] args) throws Exception {
    SaxonDriver driver = new SaxonDriver();
    driver.document = driver.processor.newDocumentBuilder().build(new File(args[0]));
    driver.serve(driver.processor.getSaxonProductVersion());
  }
}
