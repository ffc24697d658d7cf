package biofmu.scenario;

/** A variable of one instance in a scenario. */
public record Port(String instance, String variable) {
    @Override
    public String toString() {
        return instance + "." + variable;
    }
}
