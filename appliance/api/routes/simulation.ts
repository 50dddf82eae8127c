import { Type } from 'typebox';
import type { SimulationState } from '../../audio/link.ts';
import { type Api, type Box, OPERATOR } from '../box.ts';
import { ApiError } from '../errors.ts';
import { settingsPatch } from '../schemas.ts';

const tags = ['simulation'];
const response = {
  200: Type.Object({
    controls: settingsPatch,
    response: Type.Union([Type.String(), Type.Null()], { description: 'The captured room that is loaded, if any.' }),
  }),
};

export function simulationRoutes(app: Api, { link, live }: Box): void {
  let latest: SimulationState | null = null;
  const note = (state: SimulationState | null): void => {
    const changed = JSON.stringify(state) !== JSON.stringify(latest);
    latest = state;
    if (changed) live.changed('simulation');
  };
  const unsubscribe = link.on('status', ({ simulation }) => note(simulation));
  app.addHook('onClose', async () => unsubscribe());

  const requireSimulation = (): void => {
    if (link.backEnd !== 'simulated')
      throw new ApiError(404, 'this box runs on a real interface, not in the simulation');
  };

  app.get(
    '/api/simulation',
    { config: OPERATOR, schema: { tags, summary: 'The simulated room', response } },
    async () => {
      requireSimulation();
      return latest ?? link.changeRoom({});
    },
  );

  app.patch(
    '/api/simulation',
    { config: OPERATOR, schema: { tags, summary: 'Change the simulated room', body: settingsPatch, response } },
    async ({ body }) => {
      requireSimulation();
      const state = await link.changeRoom(body);
      note(state);
      return state;
    },
  );
}
