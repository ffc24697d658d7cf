package biofmu.export.fmi;

import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.model.Component;
import biofmu.model.Unit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class XmlUnitsTest {
    @Test
    void fmiGetsOnlyTheNameOfAnUnknownUnit() {
        String text = definitions("");
        assertTrue(text.contains("<Unit name=\"bags\"/> <Unit name=\"bags/s\"/>"), text);
        assertTrue(text.contains("<Unit name=\"ppm\"> <BaseUnit factor="), text);
    }

    @Test
    void sspGetsTheBaseUnitThatItsSchemaDemands() {
        String text = definitions("ssc:");
        assertTrue(text.matches(".*<ssc:Unit name=\"bags\" description=\"[^\"]+\"> <ssc:BaseUnit/>.*"), text);
    }

    private static String definitions(String prefix) {
        var m = Component.builder("Store", "").experiment("1 s", "1 s");
        m.output("stock", "bags", "").chosen(1);
        Unit bags = m.build().variable("stock").unit();
        var root = new Xml("root");
        root.addUnits("Units", prefix, Stream.of(bags, bags.over(Unit.parse("s")), Unit.parse("ppm")));
        return root.document().replaceAll("\\s+", " ");
    }
}
