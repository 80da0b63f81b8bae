% Greedy delivery: xorcast run --program greedy='octave-cli --no-history greedy.m' --against ahglc
source = fopen('/dev/stdin');
while true
  line = fscanf(source, ' %[^\n]', 1);  % Octave's fgetl would wait for the line after this one
  if isempty(line), break; end
  instance = jsondecode(line);
  F = instance.packets;
  [cached, wanted] = deal(false(numel(instance.users), instance.files * F));  % by user and packet
  for k = 1:numel(instance.users)
    user = instance.users(k);
    held = user.cache;
    if ~iscell(held), held = num2cell(held, 2); end  % lists of equal length arrive as a matrix
    for file = 1:numel(held), cached(k, (file - 1) * F + held{file} + 1) = true; end
    own = user.demand * F + (1:F);
    wanted(k, own) = ~cached(k, own);
  end

  left = find(any(wanted, 1));
  [~, order] = sort(sum(cached(:, left), 1));
  left = left(order);
  code = {};
  while ~isempty(left)
    % Packets can share an XOR if whoever wants one of them caches all the others.
    [sent, fitting] = deal([], left);
    while ~isempty(fitting)
      new = fitting(1);
      sent(end + 1) = new;
      fitting = fitting(all(cached(wanted(:, new), fitting), 1) & ~any(wanted(~cached(:, new), fitting), 1));
    end
    left = left(~ismember(left, sent));
    % Cells keep jsonencode from flattening an XOR of one packet. Files and packets count from 0.
    code{end + 1} = num2cell([floor((sent' - 1) / F), mod(sent' - 1, F)], 2);
  end
  fprintf('{"transmissions": %s}\n', jsonencode(code));
  if exist('OCTAVE_VERSION', 'builtin'), fflush(stdout); end
end
