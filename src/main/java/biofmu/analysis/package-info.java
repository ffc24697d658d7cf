/** Design tools that work on any reactor: observability, equilibria, observer gains, fitting, tuning, Hurst. */
package biofmu.analysis;
