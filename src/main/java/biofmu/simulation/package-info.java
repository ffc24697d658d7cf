/** Runs a component on the JVM with Hipparchus, a solver that shares no code with the FMUs' runtime. */
package biofmu.simulation;
