// The web page's one script, which its workers run too.
if (typeof document !== 'undefined') void import('./page.js');
else if (self.name === 'detector') void import('../../../camera/page/worker.js');
else void import('./session-host.js').then(({ awaitSimulation }) => awaitSimulation());
