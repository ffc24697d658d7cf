import biofmu.model.Component;

/** Heat that feeds itself: without enough cooling, it is infinite after a finite time. All values are made up. */
public class Runaway {
    public static Component create() {
        var m = Component.builder("Runaway", "Runs away unless it is cooled").timeUnit("h").experiment("5 h", "0.5 h");
        m.input("cooling", "1/h", "Heat taken out").nonNegative().nominal(1).chosen(0);
        m.input("unread", "1", "Bears on nothing that is controlled").chosen(1);
        m.state("heat", "1", "Heat held").nominal(1).chosen(0.5);
        m.state("tally", "h", "Bears on nothing that is controlled").chosen(1);
        m.rate("heat", "heat^2 - cooling");
        m.rate("tally", "unread");
        return m.build();
    }
}
