/** Turns a component into an FMI 2.0 FMU with native binaries, and a scenario into an SSP package. */
package biofmu.export;
