/** Components wired into systems: scenario files, parameter sets, a fixed-step master and its metrics. */
package biofmu.scenario;
